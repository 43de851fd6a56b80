import type { FloatMatrix } from './contract.js';

export function strideOf(matrix: FloatMatrix): number {
  return matrix.stride ?? matrix.columns;
}

/** How many numbers lie from a matrix's first element to its last. */
export function extentOf(matrix: FloatMatrix): number {
  const { rows, columns } = matrix;
  return rows === 0 || columns === 0 ? 0 : (rows - 1) * strideOf(matrix) + columns;
}

/** Whether the first `aLength` numbers of one array share memory with the first `bLength` of another. */
export function overlap(a: Numbers, aLength: number, b: Numbers, bLength: number): boolean {
  if (a.buffer !== b.buffer) return false;
  const end = Math.min(a.byteOffset + aLength * a.BYTES_PER_ELEMENT, b.byteOffset + bLength * b.BYTES_PER_ELEMENT);
  return Math.max(a.byteOffset, b.byteOffset) < end;
}

export type Numbers = Float32Array | Float64Array | Int32Array;

// Unlike `instanceof`, the tag also knows the arrays of another realm, such as a test runner's.
export function typeOf(array: Numbers): string {
  return array[Symbol.toStringTag];
}
