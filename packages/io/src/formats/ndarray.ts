import type { Scalar } from '../cells.js';
import { checkLimit } from '../limits.js';

/** An array from a NumPy or MATLAB file. */
export interface NdArray {
  readonly shape: readonly number[];
  /** Element (i, j, k) is values[i · strides[0] + j · strides[1] + k · strides[2]]. */
  readonly strides: readonly number[];
  /** A MATLAB cell array holds arrays. */
  readonly values: ArrayLike<Scalar | NdArray>;
  readonly kind: 'number' | 'text' | 'cell';
}

/** In C order the last index moves fastest; in Fortran order, the first. */
export function stridesOf(shape: readonly number[], order: 'C' | 'Fortran'): number[] {
  return shape.map((_, axis) => sizeOf(order === 'C' ? shape.slice(axis + 1) : shape.slice(0, axis)));
}

export function sizeOf(shape: readonly number[]): number {
  return shape.reduce((size, length) => size * length, 1);
}

/** The arrays of a file by name. One that cannot be read is the reason why, which matters only if it is wanted. */
export type Variables = Map<string, NdArray | string>;

export const NUMBER_TYPES = {
  i1: Int8Array,
  u1: Uint8Array,
  i2: Int16Array,
  u2: Uint16Array,
  i4: Int32Array,
  u4: Uint32Array,
  i8: BigInt64Array,
  u8: BigUint64Array,
  f4: Float32Array,
  f8: Float64Array,
} as const;

export type NumberType = keyof typeof NUMBER_TYPES;

/** Stored numbers, without a copy where possible. The length must be a multiple of the type's size. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, isBigEndian: boolean): ArrayLike<number | string> {
  const size = NUMBER_TYPES[type].BYTES_PER_ELEMENT;
  const own = isBigEndian || bytes.byteOffset % size !== 0 ? new Uint8Array(bytes) : bytes;
  if (isBigEndian) for (let at = 0; at < own.length; at += size) own.subarray(at, at + size).reverse();
  const values = new NUMBER_TYPES[type](own.buffer as ArrayBuffer, own.byteOffset, own.length / size);
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values;
  const rounded = new Float64Array(values.length).map((_, i) => Number(values[i]));
  if (rounded.every(Number.isSafeInteger)) return rounded;
  // Long ids, such as hashes, stay exact as text.
  checkLimit('rows', values.length);
  return Array.from(rounded, (_, i) => String(values[i]));
}
