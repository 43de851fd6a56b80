import { columnDots, multiply, scaleColumns } from '@mlrank/linalg';
import { mapBlocks } from '../factor.js';
import type { Fit } from '../fit.js';
import { frameOf } from '../frame.js';
import { ownPenalty } from '../penalty.js';
import type { Factor } from '../problem.js';
import type { Task } from '../task.js';
import { descend, type Terrain } from './descend.js';
import { type Evaluation, evaluateFactor, type ObjectiveParts } from './objective.js';

const MOST_ROUNDS = 12;
// Rows of W this much shorter than the longest are tried at 0, boldest first.
const CUTS = [0.1, 0.03, 0.015, 0.007, 0.003, 1e-3, 1e-4];
// The rise in F, as a share of the tolerance, that exact zeros are worth.
const ZEROS_WORTH = 0.3;

/** ‖row j of W‖ for each block. */
function rowLengths({ blocks, diagonal }: Factor): Float64Array[] {
  return blocks.map((block) => {
    if (diagonal) return block.data.map((value) => value * value);
    const weighted = multiply(multiply(block, block, { transposeB: true }), block);
    return columnDots(block, weighted).map((square) => Math.sqrt(Math.max(0, square)));
  });
}

const longestOf = (lengths: Float64Array[]): number =>
  Math.max(...lengths.map((block) => block.reduce((a, b) => Math.max(a, b), 0)));
const maskOf = (lengths: Float64Array[], least: number): Float64Array[] =>
  lengths.map((block) => block.map((length) => (length > least ? 1 : 0)));
const countOf = (masks: Float64Array[]): number =>
  masks.reduce((sum, mask) => sum + mask.reduce((a, b) => a + b, 0), 0);
const masked = (factor: Factor, masks: Float64Array[]): Factor =>
  mapBlocks(factor, (block, index) => scaleColumns(block, masks[index]));

/** The point with as many short rows at 0 as F allows, given the least F that has been seen. */
export function* prune(
  terrain: ObjectiveParts & { fit: Fit },
  point: Evaluation,
  least = point.objective,
): Task<Evaluation> {
  const lengths = rowLengths(point.factor);
  const alive = countOf(maskOf(lengths, 0));
  let tried = -1;
  for (const cut of CUTS) {
    const masks = maskOf(lengths, cut * longestOf(lengths));
    const count = countOf(masks);
    if (count === alive || terrain.fit.outOfPasses) break;
    if (count === tried) continue;
    tried = count;
    const pruned = yield* evaluateFactor(terrain, masked(point.factor, masks));
    terrain.fit.report(pruned.objective, 0);
    if (pruned.objective <= least + ZEROS_WORTH * terrain.fit.tolerance) return pruned;
  }
  return point;
}

/**
 * Finishes a fit whose R has a kink where a row of W is 0. Near the kink R curves like 1/‖row‖, so each round
 * puts that in the preconditioner, as reweighted least squares does. Doomed rows then shrink geometrically, until
 * they can be set to exactly 0.
 */
export function* dropFeatures(terrain: Terrain, stiffness: number, from: Evaluation): Task<Evaluation> {
  const { fit, problem } = terrain;
  let point = from;
  let least = from.objective;
  for (let round = 0; round < MOST_ROUNDS && !fit.outOfPasses; round++) {
    const lengths = rowLengths(point.factor);
    const longest = longestOf(lengths);
    if (longest === 0) break;
    const slope =
      Math.abs(ownPenalty(problem.regularizer)(point.factor)) /
      lengths.reduce((sum, block) => block.reduce((a, b) => a + b, sum), 0);
    const frames = terrain.frames.map((frame, index) =>
      frameOf(
        frame,
        (column) => stiffness + ((slope / problem.C) * longest) / Math.max(lengths[index][column], 1e-12 * longest),
      ),
    );
    const free = maskOf(lengths, 0);
    const leg = { firstDecrease: fit.tolerance, slack: 0.1, mostPasses: 15, free };
    const { best } = yield* descend({ ...terrain, frames }, point.factor, leg);
    const gain = point.objective - best.objective;
    least = Math.min(least, best.objective);
    point = yield* prune(terrain, best, least);
    if (gain < 0.05 * fit.tolerance && countOf(maskOf(rowLengths(point.factor), 0)) === countOf(free)) break;
  }
  return point;
}

/** A diagonal factor with all but its `count` most influential features at 0, and the mask of those that remain. */
export function keepStrongest(
  factor: Factor,
  frames: Terrain['frames'],
  count: number,
): { factor: Factor; free: Float64Array[] } {
  const free = factor.blocks.map((block) => new Float64Array(block.columns));
  const features = factor.blocks.flatMap((block, index) =>
    Array.from(block.data, (value, column) => ({
      index,
      column,
      influence: value * value * frames[index].far.data[column],
    })),
  );
  for (const { index, column } of features.sort((a, b) => b.influence - a.influence).slice(0, count))
    free[index][column] = 1;
  return { factor: masked(factor, free), free };
}
