import type { LbfgsStep } from '@mlrank/optimize';
import type { Passes } from '../pass/passes.js';
import type { Factor } from '../problem.js';
import type { Task } from '../task.js';
import { descend, NEAR_ZERO, type Position, type Terrain, withoutFadedRows } from './descend.js';

const FIRST_SAMPLE = 128;
const SAMPLE_GROWTH = 4;
// Samples pay once a full pass has this many pairs.
const MANY_PAIRS = 3e5;
const COSTLY_PAIRS = 1e7;
const SAMPLES_SHARE_OF_BAR = 0.5;
const PASSES_PER_SAMPLE = 9;
// After a sample, rows that carry less than this share of the strongest row's variance are dropped.
const FADED = 3e-3;

export function sampleSizes({ queries, pairs }: Passes): number[] {
  const sizes: number[] = [];
  if (pairs < MANY_PAIRS) return sizes;
  for (let size = queries.length / SAMPLE_GROWTH; size >= FIRST_SAMPLE; size /= SAMPLE_GROWTH)
    sizes.unshift(Math.round(size));
  return sizes;
}

/**
 * Descends on growing samples of the queries, each of which still ranks every item. Returns the point and the
 * curvature with which to begin on all of them, or nothing if the fit gives up on a zero metric.
 */
export function* descendOnSamples(terrain: Terrain, start: Factor, sizes: number[]): Task<Position | undefined> {
  const { fit, passes, frames, freeRank, zeroObjective } = terrain;
  const [from, to] = fit.span;
  const order = fit.random.shuffle(passes.queries.slice());
  let factor = start;
  let steps: LbfgsStep[] = [];
  for (const size of sizes) {
    // At least one pass is kept for the true F.
    const mostPasses = Math.min(PASSES_PER_SAMPLE, fit.options.maxPasses - fit.tally.passes - 1);
    if (mostPasses < 1) break;
    fit.span = [from, from + (to - from) * Math.sqrt(size / order.length) * SAMPLES_SHARE_OF_BAR];
    const leg = {
      queries: order.slice(0, size).sort(),
      firstDecrease: 0.1 * fit.problem.C,
      steps,
      slack: 5,
      mostPasses,
    };
    const { best } = yield* descend(terrain, factor, leg);
    if (fit.options.giveUpEarly && passes.pairs > COSTLY_PAIRS && best.objective >= zeroObjective - fit.tolerance)
      return undefined;
    factor = best.factor;
    if (!freeRank || best.objective > NEAR_ZERO * zeroObjective) continue;
    ({ factor, steps } = withoutFadedRows({ factor, steps }, frames, FADED));
  }
  fit.span = [from, to];
  return { factor, steps };
}
