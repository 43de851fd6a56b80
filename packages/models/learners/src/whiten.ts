import type { PrincipalComponents, Projection } from '@mlrank/formula/internal';
import { type DenseMatrix, multiply, toMatrix, toRows } from '@mlrank/linalg';

/** The projection on the first `count` components, each scaled to variance 1. */
export function whiten({ variances, rank, loadings, ...scaling }: PrincipalComponents, count = rank): Projection {
  return {
    ...scaling,
    loadings: loadings.slice(0, count).map((row, k) => row.map((value) => value / Math.sqrt(variances[k]))),
  };
}

/** The projection whose scores are `mixing` times those of the given one. */
export function mixScores(projection: Projection, mixing: DenseMatrix): Projection {
  const loadings = { ...toMatrix(projection.loadings), columns: projection.keptColumns.length };
  return { ...projection, loadings: toRows(multiply(mixing, loadings)) };
}

/** Least squares on scores that are centred and white, for which ZᵀZ = (n − 1)·I. */
export function regressOnWhite(scores: DenseMatrix, y: Float64Array): { intercept: number; coefficients: DenseMatrix } {
  const intercept = y.reduce((sum, value) => sum + value, 0) / y.length;
  const scaled = y.map((value) => (value - intercept) / (y.length - 1));
  return { intercept, coefficients: multiply({ rows: 1, columns: y.length, data: scaled }, scores) };
}
