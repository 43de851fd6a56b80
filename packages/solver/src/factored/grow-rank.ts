import { addScaled, scaleInPlace, symmetricEigenvalues } from '@mlrank/linalg';
import { rankOf } from '../factor.js';
import { strongestDirections, whitened } from '../frame.js';
import type { Plane } from '../pass/passes.js';
import { metricSlopes } from '../penalty.js';
import type { Factor } from '../problem.js';
import { appendRows, pickRows } from '../start.js';
import type { Terrain } from './descend.js';

const LEAST_NEW_ROWS = 16;
// How sharply ξ curves in W along a direction of spread 1, at the least.
const CURVATURE = 0.5;

/**
 * L with rows added along the directions in which more weight would lower F, or undefined if there are none that
 * matter. F is convex in W, so a stationary L is optimal exactly when C·G − ∂R/∂W has no positive eigenvalue.
 */
export function growRank({ fit, problem, frames }: Terrain, factor: Factor, plane: Plane): Factor | undefined {
  const { C, regularizer } = problem;
  const room = Math.min(problem.dimensions, problem.features.columns) - rankOf(factor);
  const count = Math.min(room, Math.max(LEAST_NEW_ROWS, rankOf(factor)));
  const pulls = factor.blocks.map((block, index) => {
    const pull = metricSlopes(regularizer, block, index);
    scaleInPlace(pull.data, -1 / C);
    addScaled(pull.data, 1, plane.slopes[index].data);
    return pull;
  });
  const ratios = pulls.flatMap((pull, index) => Array.from(symmetricEigenvalues(whitened(frames[index], pull))));
  const rising = ratios.filter((ratio) => ratio > 0);
  if (rising.reduce((gain, ratio) => gain + (C * ratio * ratio) / (2 * CURVATURE), 0) < fit.tolerance) return undefined;
  const useful = Math.min(count, rising.length);
  const directions = pulls.map((pull, index) =>
    strongestDirections(frames[index], pull, Math.min(useful, pull.rows - factor.blocks[index].rows)),
  );
  return appendRows(
    factor,
    pickRows(directions, useful, (ratio) => Math.sqrt(Math.max(0, ratio) / useful)),
  );
}
