import { addScaled, type DenseMatrix } from '@mlrank/linalg';
import { rankOf } from '../factor.js';
import { strongestDirections } from '../frame.js';
import type { Plane } from '../pass/passes.js';
import { metricSlopes } from '../penalty.js';
import type { Factor } from '../problem.js';
import { appendRows, pickRows } from '../start.js';
import type { Terrain } from './descend.js';

const LEAST_NEW_ROWS = 16;
// How sharply ξ curves in W along a direction of spread 1, at the least.
const CURVATURE = 0.25;

/**
 * L with rows added along the directions in which more weight would lower F, or undefined if there are none that
 * matter. F is convex in W, so a stationary L is optimal exactly when C·G − ∂R/∂W has no positive eigenvalue.
 */
export function growRank({ fit, problem, frames }: Terrain, factor: Factor, plane: Plane): Factor | undefined {
  const { C, regularizer } = problem;
  const room = Math.min(problem.dimensions, problem.features.columns) - rankOf(factor);
  const count = Math.min(room, Math.max(LEAST_NEW_ROWS, rankOf(factor)));
  const directions = factor.blocks.map((block, index) => {
    const pull: DenseMatrix = metricSlopes(regularizer, block, index);
    for (let at = 0; at < pull.data.length; at++) pull.data[at] *= -1 / C;
    addScaled(pull.data, 1, plane.slopes[index].data);
    return strongestDirections(frames[index], pull, Math.min(count, block.columns - block.rows));
  });
  const gains = directions.flatMap(({ ratios }) =>
    Array.from(ratios, (ratio) => (C * Math.max(0, ratio) ** 2) / (2 * CURVATURE)),
  );
  if (gains.reduce((sum, gain) => sum + gain, 0) < fit.tolerance / 2) return undefined;
  const useful = Math.min(count, gains.filter((gain) => gain > 0).length);
  return appendRows(
    factor,
    pickRows(directions, useful, (ratio) => Math.sqrt(ratio / useful)),
  );
}
