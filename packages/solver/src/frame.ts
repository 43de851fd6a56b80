import { addScaled, cholesky, type DenseMatrix, invertLower, multiply, scaleColumns } from '@mlrank/linalg';
import { flatten, mapBlocks } from './factor.js';
import type { BlockGeometry } from './geometry.js';
import { leadingEigen } from './leading-eigen.js';
import type { Factor } from './problem.js';

/**
 * Coordinates for one block in which F curves about equally in every direction. Along a row of L, C·ξ curves like
 * C times the spread of the pairs that are hard to order, and R like a constant, which gives the ridge.
 */
export interface Frame extends BlockGeometry {
  spread: DenseMatrix;
  /** The lower triangular P, or its diagonal as a row, with PᵀP = (spread + ridge)⁻¹. */
  whitener: DenseMatrix;
}

const FAR_SHARE = 0.1;
// R's curvature, in units of the loss's curvature along a direction of spread 1.
const RIDGE = 10;
const LEAST_RELATIVE_RIDGE = 1e-6;

function whiten(spread: DenseMatrix, ridge: Float64Array): DenseMatrix {
  const { rows, columns } = spread;
  if (rows === 1) return { ...spread, data: spread.data.map((value, j) => 1 / Math.sqrt(value + ridge[j])) };
  const padded = { ...spread, data: spread.data.slice() };
  for (let j = 0; j < columns; j++) padded.data[j * columns + j] += ridge[j];
  const lower = cholesky(padded);
  // Only rounding can make this fail.
  return lower
    ? invertLower(lower)
    : whiten(
        spread,
        ridge.map((value) => 100 * value),
      );
}

/** `stiffness` gives R's weight on each column of L, divided by C. */
export function frameOf({ near, far }: BlockGeometry, stiffness: (column: number) => number): Frame {
  const spread = { ...near, data: near.data.slice() };
  addScaled(spread.data, FAR_SHARE, far.data);
  const { rows, columns, data } = spread;
  const ridge = Float64Array.from({ length: columns }, (_, j) => {
    const variance = data[rows === 1 ? j : j * columns + j];
    return RIDGE * stiffness(j) + LEAST_RELATIVE_RIDGE * variance || 1;
  });
  return { near, far, spread, whitener: whiten(spread, ridge) };
}

/** `pull` in the whitened coordinates. */
export function whitened({ whitener }: Frame, pull: DenseMatrix): DenseMatrix {
  return multiply(multiply(whitener, pull), whitener, { transposeB: true });
}

/** The directions in which `pull` is largest for their spread, as rows of spread 1, and that ratio for each. */
export function strongestDirections(
  frame: Frame,
  pull: DenseMatrix,
  count: number,
): { ratios: Float64Array; rows: DenseMatrix } {
  const { values, vectors } = leadingEigen(whitened(frame, pull), count);
  return { ratios: values, rows: multiply(vectors, frame.whitener) };
}

/** Multiplies a gradient by PᵀP, and flattens it. Columns whose `free` is 0 never move. */
export function preconditioner(
  frames: readonly Frame[],
  { diagonal }: Pick<Factor, 'diagonal'>,
  { free, singlePrecision }: { free?: readonly Float64Array[]; singlePrecision?: boolean } = {},
): (gradient: Factor) => Float64Array {
  const inverses = frames.map(({ whitener }, index) => {
    const masked = free ? scaleColumns(whitener, free[index]) : whitener;
    return diagonal
      ? { ...masked, data: masked.data.map((value) => value * value) }
      : multiply(masked, masked, { transposeA: true });
  });
  return (gradient) =>
    flatten(
      mapBlocks(gradient, (block, index) =>
        diagonal ? scaleColumns(block, inverses[index].data) : multiply(block, inverses[index], { singlePrecision }),
      ),
    );
}
