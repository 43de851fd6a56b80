import { type DenseMatrix, rowOf, zeros } from './matrix.js';
import { dot } from './vector.js';

/**
 * Rows scaled to length 1, between which the squared distance is 2 − 2·cosine. One column is added, in which
 * only a zero row has a 1, so that its cosine with any other row is 0.
 */
export function unitRows(matrix: DenseMatrix): { units: DenseMatrix; lengths: Float64Array } {
  const { rows, columns, data } = matrix;
  const units = zeros(rows, columns + 1);
  const lengths = new Float64Array(rows);
  for (let i = 0; i < rows; i++) {
    const length = Math.sqrt(dot(rowOf(matrix, i), rowOf(matrix, i)));
    lengths[i] = length;
    if (length === 0) units.data[i * (columns + 1) + columns] = 1;
    else for (let j = 0; j < columns; j++) units.data[i * (columns + 1) + j] = data[i * columns + j] / length;
  }
  return { units, lengths };
}
