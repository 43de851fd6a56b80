// Files of n-dimensional arrays, such as .npz and .mat. Their shapes are known before any of their values is read.
import type { Scalar } from '../../batches/batch.js';
import { checkLimit } from '../../limits.js';

export interface NdArray {
  readonly shape: readonly number[];
  /** Element (i, j, k) is values[i · strides[0] + j · strides[1] + k · strides[2]]. */
  readonly strides: readonly number[];
  /** A MATLAB cell array holds arrays. */
  readonly values: ArrayLike<Scalar | NdArray>;
  readonly kind: 'number' | 'text' | 'cell';
}

/** An array that is read only if it is wanted, and after its shape has been checked against the limits. */
export interface Variable extends Pick<NdArray, 'shape' | 'kind'> {
  /** What the numbers stand for, if the format says. */
  readonly type?: 'integer' | 'boolean';
  /** New values at each call; or why there are none, as the end of a sentence that begins with the variable. */
  load(): Promise<NdArray | string>;
  /** The rows of a matrix from `start` up to `end`, row by row, if the format can read them without the others. */
  loadRows?(start: number, end: number): Promise<ArrayLike<Scalar>>;
}

export interface ArrayFile {
  /** By name, which is empty in a file of one array. One that cannot be read is the reason why, as for `load`. */
  readonly variables: Map<string, Variable | string>;
  /** Examples are columns, unless the labels say otherwise. */
  readonly isMatlab: boolean;
}

/** In C order the last index moves fastest; in Fortran order, the first. */
export function stridesOf(shape: readonly number[], order: 'C' | 'Fortran'): number[] {
  return shape.map((_, axis) => sizeOf(order === 'C' ? shape.slice(axis + 1) : shape.slice(0, axis)));
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

const NUMBER_TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f2: Uint16Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

/** NumPy's codes: a letter for the kind, and the size in bytes. */
export type NumberType = keyof typeof NUMBER_TYPES;

export const isNumberType = (code: string): code is NumberType => Object.hasOwn(NUMBER_TYPES, code);
export const bytesOf = (type: NumberType): number => NUMBER_TYPES[type].BYTES_PER_ELEMENT;

/** IEEE 754 half precision: 1 bit of sign, 5 of exponent, 10 of fraction. */
function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction / 16384 : ((1 + fraction) * (1 << exponent)) / 32768);
}

let halfTable: Float32Array | undefined;

function decodeHalves(stored: Uint16Array): Float32Array {
  halfTable ??= new Float32Array(2 ** 16).map((_, bits) => fromHalf(bits));
  const table = halfTable;
  const values = new Float32Array(stored.length);
  for (let i = 0; i < stored.length; i++) values[i] = table[stored[i]];
  return values;
}

/** Stored numbers, without a copy where possible. The length must be a multiple of the type's size. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, isBigEndian: boolean): ArrayLike<number | string> {
  const size = bytesOf(type);
  const own = isBigEndian || bytes.byteOffset % size !== 0 ? new Uint8Array(bytes) : bytes;
  for (let at = 0; isBigEndian && at < own.length; at += size)
    for (let i = 0; i < size; i++) own[at + i] = bytes[at + size - 1 - i];
  const values = new NUMBER_TYPES[type](own.buffer as ArrayBuffer, own.byteOffset, own.length / size);
  if (type === 'f2') return decodeHalves(values as Uint16Array);
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values;
  const rounded = new Float64Array(values.length).map((_, i) => Number(values[i]));
  if (rounded.every(Number.isSafeInteger)) return rounded;
  // Long ids, such as hashes, stay exact as text.
  checkLimit('rows', values.length);
  return Array.from(rounded, (_, i) => String(values[i]));
}
