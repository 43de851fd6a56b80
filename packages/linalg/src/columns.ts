import type { DenseMatrix } from './matrix.js';

export function columnMeans({ rows, columns, data }: DenseMatrix): Float64Array {
  const means = new Float64Array(columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) means[j] += data[i * columns + j];
  return means.map((sum) => sum / rows);
}

/** Subtracts `offsets` from every row. */
export function shiftColumns({ rows, columns, data }: DenseMatrix, offsets: Float64Array): void {
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) data[i * columns + j] -= offsets[j];
}

/** A copy with column j multiplied by factors[j]. */
export function scaleColumns({ rows, columns, data }: DenseMatrix, factors: Float64Array): DenseMatrix {
  const scaled = new Float64Array(data.length);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) scaled[i * columns + j] = data[i * columns + j] * factors[j];
  }
  return { rows, columns, data: scaled };
}

/** Σᵢ a[i][j] · b[i][j] for each column j: the diagonal of AᵀB. */
export function columnDots(a: DenseMatrix, b: DenseMatrix): Float64Array {
  const { rows, columns } = a;
  const sums = new Float64Array(columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) sums[j] += a.data[i * columns + j] * b.data[i * columns + j];
  }
  return sums;
}
