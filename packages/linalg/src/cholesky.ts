// Both functions halve the matrix until it is small, so that nearly all their work is in matrix products.
import { type DenseMatrix, getBlock, setBlock, zeros } from './matrix.js';
import { multiply } from './multiply.js';
import { addScaled, scaleInPlace } from './vector.js';

const SMALL = 48;

function smallCholesky({ rows: size, data }: DenseMatrix): DenseMatrix | undefined {
  const lower = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = data[i * size + j];
      for (let k = 0; k < j; k++) rest -= lower[i * size + k] * lower[j * size + k];
      if (i === j && !(rest > 0)) return undefined;
      lower[i * size + j] = i === j ? Math.sqrt(rest) : rest / lower[j * size + j];
    }
  }
  return { rows: size, columns: size, data: lower };
}

function smallInverse({ rows: size, data }: DenseMatrix): DenseMatrix {
  const inverse = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    inverse[i * size + i] = 1 / data[i * size + i];
    for (let j = 0; j < i; j++) {
      let sum = 0;
      for (let k = j; k < i; k++) sum += data[i * size + k] * inverse[k * size + j];
      inverse[i * size + j] = -sum / data[i * size + i];
    }
  }
  return { rows: size, columns: size, data: inverse };
}

function assemble(first: DenseMatrix, below: DenseMatrix, last: DenseMatrix): DenseMatrix {
  const result = zeros(first.rows + last.rows, first.rows + last.rows);
  setBlock(result, 0, 0, first);
  setBlock(result, first.rows, 0, below);
  setBlock(result, first.rows, first.rows, last);
  return result;
}

/** The inverse of a lower triangular matrix. */
export function invertLower(lower: DenseMatrix): DenseMatrix {
  if (lower.rows <= SMALL) return smallInverse(lower);
  const half = lower.rows >> 1;
  const rest = lower.rows - half;
  const first = invertLower(getBlock(lower, 0, 0, half, half));
  const last = invertLower(getBlock(lower, half, half, rest, rest));
  const below = multiply(last, multiply(getBlock(lower, half, 0, rest, half), first));
  scaleInPlace(below.data, -1);
  return assemble(first, below, last);
}

/** The lower triangular L with L·Lᵀ = matrix, or undefined if the matrix is not positive definite. */
export function cholesky(matrix: DenseMatrix): DenseMatrix | undefined {
  if (matrix.rows <= SMALL) return smallCholesky(matrix);
  const half = matrix.rows >> 1;
  const rest = matrix.rows - half;
  const first = cholesky(getBlock(matrix, 0, 0, half, half));
  if (!first) return undefined;
  const below = multiply(getBlock(matrix, half, 0, rest, half), invertLower(first), { transposeB: true });
  const remainder = getBlock(matrix, half, half, rest, rest);
  addScaled(remainder.data, -1, multiply(below, below, { transposeB: true }).data);
  const last = cholesky(remainder);
  return last && assemble(first, below, last);
}
