import { addScaled } from '@mlrank/linalg';
import { rankOf, viewAs } from '../factor.js';
import type { Passes, Plane } from '../pass/passes.js';
import { addFactorProduct, type Penalty } from '../penalty.js';
import type { Candidate, Factor, Problem } from '../problem.js';
import type { Task } from '../task.js';

export interface Evaluation extends Candidate {
  /** Present when it cost no more than the gradient. */
  plane?: Plane;
}

export interface ObjectiveParts {
  problem: Problem;
  passes: Passes;
  penalty: Penalty;
}

/** F at a factor, over the given queries or all. With `gradient`, which must hold zeros, also ∂F/∂L. */
export function* evaluateFactor(
  { problem, passes, penalty }: ObjectiveParts,
  factor: Factor,
  gradient?: Float64Array,
  queries?: Int32Array,
): Task<Evaluation> {
  const { C, cosine } = problem;
  const { features, sparse } = passes.data;
  // The plane takes one product d wide; the gradient alone takes two as wide as the rank, or one if pairs are sparse.
  const planeIsCheap = factor.diagonal || features.columns <= (sparse ? 1 : 2) * rankOf(factor);
  const output = !gradient ? 'value' : planeIsCheap && !cosine && !passes.data.singlePrecision ? 'plane' : 'gradient';
  const { xi, offset, blocks } = yield* passes.run(factor, output, queries);
  if (!Number.isFinite(xi)) return { factor, xi, objective: Infinity };
  const slopes = gradient && viewAs(factor, gradient);
  slopes?.blocks.forEach((slope, index) => {
    if (output === 'plane') addFactorProduct(slope, -2 * C, factor.blocks[index], blocks[index], factor.diagonal);
    else addScaled(slope.data, C, blocks[index].data);
  });
  const plane = output === 'plane' ? { offset, slopes: blocks } : undefined;
  return { factor, xi, objective: penalty(factor, slopes) + C * xi, plane };
}
