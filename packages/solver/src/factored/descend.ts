import { type LbfgsStep, lbfgs, type Minimizer } from '@mlrank/optimize';
import { flatten, principalRotation, rankOf, viewAs } from '../factor.js';
import type { Fit } from '../fit.js';
import { type Frame, preconditioner } from '../frame.js';
import type { Plane } from '../pass/passes.js';
import type { Factor } from '../problem.js';
import type { Task } from '../task.js';
import { type Evaluation, evaluateFactor, type ObjectiveParts } from './objective.js';

export interface Terrain extends ObjectiveParts {
  fit: Fit;
  frames: readonly Frame[];
  freeRank: boolean;
  /** F at W = 0. */
  zeroObjective: number;
}

export interface Leg {
  /** A sample of the queries, in place of all. */
  queries?: Int32Array;
  /** How far F is expected to fall in the first step. */
  firstDecrease: number;
  /** The curvature that an earlier leg learned, which this one adds to. */
  steps?: LbfgsStep[];
  /** Multiplies the fall in F that counts as no progress. */
  slack?: number;
  mostPasses?: number;
  /** 0 for each column that is to stay as it is. */
  free?: readonly Float64Array[];
}

export interface Descent {
  best: Evaluation;
  /** The planes of the last few passes, where they came with the gradient. */
  planes: Plane[];
}

// L-BFGS remembers this many steps, or fewer where they would hold too many numbers.
const MOST_STEPS = 12;
const MEMORY_ELEMENTS = 2e7;
// A long descent sheds the rows that carry less than this share of the strongest row's variance.
const FADED = 1e-4;
const PASSES_BETWEEN_TRIMS = 25;
const KEPT_PLANES = 4;
// With few pairs F has visible kinks, at which progress can pause and resume; passes are cheap there too.
const FEW_PAIRS = 2e5;
// Past this many iterations, ever more progress is asked for.
const LONG_CRAWL = 500;
/** F above this share of its value at W = 0 counts as near it. */
export const NEAR_ZERO = 0.95;

/**
 * How far the recent fall in F is above what counts as no progress: at 1 or less the descent ends. The window is
 * the last third of the iterations, over which a slow crawl still gains about half of what remains.
 */
function momentum({ fit, passes, zeroObjective }: Terrain, bests: readonly number[], slack: number): number {
  const best = bests[bests.length - 1];
  const kinked = passes.pairs < FEW_PAIRS;
  // W = 0 is a kink of every top-k loss, and the way past it starts slowly.
  const nearZero = Math.abs(best - zeroObjective) < (1 - NEAR_ZERO) * zeroObjective;
  const window = Math.max(kinked || nearZero ? 6 : 2, Math.floor(bests.length / 3));
  if (bests.length <= window) return Infinity;
  const tolerance = fit.tolerance * Math.min(1, Math.max(0.4, (3 * best) / fit.problem.C));
  const impatience = Math.max(1, (bests.length / LONG_CRAWL) ** 2);
  return (
    (bests[bests.length - 1 - window] - best) / (impatience * slack * tolerance * (kinked || nearZero ? 0.25 : 0.7))
  );
}

/** A point from which L-BFGS goes on, with the steps that it remembers. */
export interface Position {
  factor: Factor;
  steps: LbfgsStep[];
}

/** The position without the rows of L that carry less than `floor` of the strongest row's variance. */
export function withoutFadedRows({ factor, steps }: Position, frames: readonly Frame[], floor: number): Position {
  const rotate = principalRotation(
    factor,
    floor,
    frames.map(({ spread }) => spread),
  );
  const turn = (vector: Float64Array): Float64Array => flatten(rotate(viewAs(factor, vector)));
  return {
    factor: rotate(factor),
    steps: steps.map(({ step, change }) => ({ step: turn(step), change: turn(change) })),
  };
}

/** Runs L-BFGS on L until F stops falling. */
export function* descend(terrain: Terrain, start: Factor, leg: Leg): Task<Descent> {
  const { fit, frames } = terrain;
  const { queries, slack = 1, mostPasses = Infinity } = leg;
  const precondition = preconditioner(frames, start, { free: leg.free });
  // F after each iteration: a trial that the line search rejects says nothing about progress.
  const bests: number[] = [];
  const minimizerFrom = ({ factor, steps }: Position): ReturnType<Minimizer> => {
    const x = flatten(factor);
    return lbfgs({
      maxIter: Number.MAX_SAFE_INTEGER,
      tolF: 0,
      memory: Math.max(4, Math.min(MOST_STEPS, Math.floor(MEMORY_ELEMENTS / (2 * x.length)))),
      steps,
      firstDecrease: leg.firstDecrease || undefined,
      precondition: (gradient) => precondition(viewAs(factor, gradient)),
    })(x, (_x, value) => bests.push(Math.min(value, ...bests.slice(-1))));
  };

  const planes: Plane[] = [];
  let position: Position = { factor: start, steps: leg.steps ?? [] };
  let minimizer = minimizerFrom(position);
  let best: Evaluation | undefined;
  for (let step = minimizer.next(), count = 1; !step.done; count++) {
    const point = yield* evaluateFactor(terrain, viewAs(position.factor, step.value.x), step.value.gradient, queries);
    if (!best) bests.push(point.objective);
    if (!best || point.objective < best.objective) best = point;
    if (point.plane && planes.push(point.plane) > KEPT_PLANES) planes.shift();
    step = minimizer.next(point.objective);
    const going = momentum(terrain, bests, slack);
    fit.offer(best, !queries);
    fit.report(point.objective, Math.max(count / (count + 12), 1 / Math.max(1, going) ** 0.2));
    if (!(going > 1) || count >= mostPasses || fit.outOfPasses) break;
    if (!terrain.freeRank || count % PASSES_BETWEEN_TRIMS !== 0 || rankOf(best.factor) !== rankOf(position.factor))
      continue;
    const trimmed = withoutFadedRows({ ...position, factor: best.factor }, frames, FADED);
    if (rankOf(trimmed.factor) > 0.8 * rankOf(position.factor) || rankOf(trimmed.factor) === 0) continue;
    position = trimmed;
    minimizer = minimizerFrom(position);
    step = minimizer.next();
  }
  return { best: best as Evaluation, planes };
}
