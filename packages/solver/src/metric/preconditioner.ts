import {
  addScaled,
  cholesky,
  type DenseMatrix,
  invertLower,
  multiply,
  scaleColumns,
  scaleInPlace,
} from '@mlrank/linalg';
import { leadingEigen } from '@mlrank/linalg/kernels';
import type { Factor } from '../problem.js';
import { flatten, mapBlocks, viewAs } from './factor.js';
import type { PairMoments } from './moments.js';

/**
 * Coordinates for one block in which F curves about equally in every direction. Along a row of L, C·ξ curves like
 * C times the covariance of the pairs that are hard to order, and R like a constant, which gives the ridge.
 */
export interface Whitening extends PairMoments {
  covariance: DenseMatrix;
  /** The lower triangular P, or its diagonal as a row, with PᵀP = (covariance + ridge)⁻¹. */
  whitener: DenseMatrix;
}

// The pairs that are hard to order are the relevant ones, and the nearest of the others.
const IRRELEVANT_SHARE = 0.1;
// R's curvature, in units of the loss's curvature along a direction of covariance 1.
const RIDGE = 10;
const LEAST_RELATIVE_RIDGE = 1e-6;

function whiten(covariance: DenseMatrix, ridge: Float64Array): DenseMatrix {
  const { rows, columns } = covariance;
  if (rows === 1) return { ...covariance, data: covariance.data.map((value, j) => 1 / Math.sqrt(value + ridge[j])) };
  const padded = { ...covariance, data: covariance.data.slice() };
  for (let j = 0; j < columns; j++) padded.data[j * columns + j] += ridge[j];
  const lower = cholesky(padded);
  if (lower) return invertLower(lower);
  // Only rounding can make it fail.
  scaleInPlace(ridge, 100);
  return whiten(covariance, ridge);
}

/** `penaltyWeight` gives R's weight on each column of L, divided by C. */
export function whiteningOf(
  { relevant, irrelevant }: PairMoments,
  penaltyWeight: (column: number) => number,
): Whitening {
  const covariance = { ...relevant, data: relevant.data.slice() };
  addScaled(covariance.data, IRRELEVANT_SHARE, irrelevant.data);
  const { rows, columns, data } = covariance;
  const ridge = Float64Array.from({ length: columns }, (_, j) => {
    const variance = data[rows === 1 ? j : j * columns + j];
    return RIDGE * penaltyWeight(j) + LEAST_RELATIVE_RIDGE * variance || 1;
  });
  return { relevant, irrelevant, covariance, whitener: whiten(covariance, ridge) };
}

/** `matrix` in the whitened coordinates. */
export function whitened({ whitener }: Whitening, matrix: DenseMatrix): DenseMatrix {
  return multiply(multiply(whitener, matrix), whitener, { transposeB: true });
}

/** The directions in which `matrix` is largest for their covariance, as rows of covariance 1, and that ratio for each. */
export function strongestDirections(
  whitening: Whitening,
  matrix: DenseMatrix,
  count: number,
): { ratios: Float64Array; rows: DenseMatrix } {
  const { values, vectors } = leadingEigen(whitened(whitening, matrix), count);
  return { ratios: values, rows: multiply(vectors, whitening.whitener) };
}

/** Multiplies a flat gradient, shaped as `like`, by PᵀP. Columns whose `free` is 0 never move. */
export function preconditioner(
  whitenings: readonly Whitening[],
  like: Factor,
  { free, singlePrecision }: { free?: readonly Float64Array[]; singlePrecision?: boolean } = {},
): (gradient: Float64Array, shape?: Factor) => Float64Array {
  if (whitenings.length === 0) return (gradient) => gradient;
  const { diagonal } = like;
  const inverses = whitenings.map(({ whitener }, index) => {
    const masked = free ? scaleColumns(whitener, free[index]) : whitener;
    if (diagonal) return { ...masked, data: masked.data.map((value) => value * value) };
    const inverse = multiply(masked, masked, { transposeA: true });
    // `multiply` would otherwise round it again at every step.
    return singlePrecision ? ({ ...inverse, data: new Float32Array(inverse.data) } as unknown as DenseMatrix) : inverse;
  });
  return (gradient, shape = like) =>
    flatten(
      mapBlocks(viewAs(shape, gradient), (block, index) =>
        diagonal ? scaleColumns(block, inverses[index].data) : multiply(block, inverses[index], { singlePrecision }),
      ),
    );
}
