import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { type DenseMatrix, zeros } from './matrix.js';

export function toMlMatrix(matrix: DenseMatrix): Matrix {
  return Matrix.from1DArray(matrix.rows, matrix.columns, matrix.data);
}

/** The eigenvalues of a symmetric matrix, largest first, and the eigenvector of each as a row. */
export function symmetricEigen(matrix: DenseMatrix): { values: Float64Array; vectors: DenseMatrix } {
  const size = matrix.rows;
  const values = new Float64Array(size);
  const vectors = zeros(size, size);
  if (size === 0) return { values, vectors };
  // ml-matrix would iterate for ever.
  if (!matrix.data.every(Number.isFinite)) throw new RangeError('A matrix to be decomposed holds NaN or Infinity.');
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(toMlMatrix(matrix), {
    assumeSymmetric: true,
  });
  for (let i = 0; i < size; i++) {
    values[i] = realEigenvalues[size - 1 - i];
    for (let j = 0; j < size; j++) vectors.data[i * size + j] = eigenvectorMatrix.get(j, size - 1 - i);
  }
  return { values, vectors };
}
