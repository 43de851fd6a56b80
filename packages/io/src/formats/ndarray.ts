import type { Scalar } from '../cells.js';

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
