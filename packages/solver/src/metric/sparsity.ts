import { columnDots, multiply, scaleColumns } from '@mlrank/linalg';
import type { Task } from '@mlrank/linalg/kernels';
import type { Fit } from '../fit.js';
import type { Factor } from '../problem.js';
import { mapBlocks } from './factor.js';
import type { PairMoments } from './moments.js';
import type { Evaluation, Objective } from './objective.js';

// Rows of W this much shorter than the longest are tried at 0, boldest first.
const CUTS = [0.1, 0.03, 0.015, 0.007, 0.003, 1e-3, 1e-4];
// The rise in F, as a share of the tolerance, that exact zeros are worth.
const ZEROS_WORTH = 0.3;

/** ‖row j of W‖ for each block. */
export function rowLengths({ blocks, diagonal }: Factor): Float64Array[] {
  return blocks.map((block) => {
    if (diagonal) return block.data.map((value) => value * value);
    const weighted = multiply(multiply(block, block, { transposeB: true }), block);
    return columnDots(block, weighted).map((square) => Math.sqrt(Math.max(0, square)));
  });
}

export const longestOf = (lengths: Float64Array[]): number =>
  Math.max(...lengths.map((block) => block.reduce((a, b) => Math.max(a, b), 0)));
export const maskOf = (lengths: Float64Array[], least: number): Float64Array[] =>
  lengths.map((block) => block.map((length) => (length > least ? 1 : 0)));
export const sumOf = (masks: Float64Array[]): number =>
  masks.reduce((sum, mask) => sum + mask.reduce((a, b) => a + b, 0), 0);
const masked = (factor: Factor, masks: Float64Array[]): Factor =>
  mapBlocks(factor, (block, index) => scaleColumns(block, masks[index]));

/** The point with as many short rows at 0 as F allows, given the least F that has been seen. */
export function* prune(fit: Fit, objective: Objective, point: Evaluation, least = point.objective): Task<Evaluation> {
  const lengths = rowLengths(point.factor);
  const alive = sumOf(maskOf(lengths, 0));
  let tried = -1;
  for (const cut of CUTS) {
    const masks = maskOf(lengths, cut * longestOf(lengths));
    const count = sumOf(masks);
    if (count === alive || fit.outOfPasses) break;
    if (count === tried) continue;
    tried = count;
    const pruned = yield* objective.evaluate(masked(point.factor, masks));
    fit.report(pruned.objective, 0);
    if (pruned.objective <= least + ZEROS_WORTH * fit.tolerance) return pruned;
  }
  return point;
}

/** A diagonal factor with all but its `count` most influential features at 0, and the mask of those that remain. */
export function keepStrongest(
  factor: Factor,
  moments: readonly PairMoments[],
  count: number,
): { factor: Factor; free: Float64Array[] } {
  const free = factor.blocks.map((block) => new Float64Array(block.columns));
  const features = factor.blocks.flatMap((block, index) =>
    Array.from(block.data, (value, column) => ({
      index,
      column,
      influence: value * value * moments[index].irrelevant.data[column],
    })),
  );
  for (const { index, column } of features.sort((a, b) => b.influence - a.influence).slice(0, count))
    free[index][column] = 1;
  return { factor: masked(factor, free), free };
}
