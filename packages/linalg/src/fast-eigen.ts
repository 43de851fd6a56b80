import { backend } from './backend/choice.js';
import type { DenseMatrix } from './matrix.js';

/** `symmetricEigen` on the back end, for the solvers, which decompose again and again. */
export function fastEigen(matrix: DenseMatrix): { values: Float64Array; vectors: DenseMatrix } {
  return backend().eigen(matrix, true);
}

/** The eigenvalues of a symmetric matrix, largest first. ml-matrix always finds the vectors too, which is most of its work. */
export function symmetricEigenvalues(matrix: DenseMatrix): Float64Array {
  return backend().eigen(matrix, false).values;
}
