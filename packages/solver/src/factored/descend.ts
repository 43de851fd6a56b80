import { dot } from '@mlrank/linalg';
import type { Task } from '@mlrank/linalg/kernels';
import { type LbfgsStep, lbfgs, type Minimizer } from '@mlrank/optimize';
import type { Fit } from '../fit.js';
import type { Plane } from '../metric/bound.js';
import type { DescentSetup } from '../metric/descent-setup.js';
import { flatten, principalRotation, rankOf, viewAs } from '../metric/factor.js';
import type { Evaluation, Objective } from '../metric/objective.js';
import { preconditioner, type Whitening } from '../metric/preconditioner.js';
import type { Factor } from '../problem.js';

/** A point from which L-BFGS goes on, with the steps from which it knows the curvature. */
export interface Iterate {
  factor: Factor;
  steps?: LbfgsStep[];
  isFromSample?: boolean;
  /** Whether the last sample found little to change. */
  isSettled?: boolean;
}

export interface DescentOptions {
  /** How far F is expected to fall in the first step. */
  firstDecrease: number;
  /** Multiplies the fall in F that counts as no progress. */
  looseness?: number;
  mostPasses?: number;
  /** 0 for each column that is to stay as it is. */
  free?: readonly Float64Array[];
  /** Whether the objective only estimates F. */
  isSample?: boolean;
}

export interface Descent {
  best: Evaluation;
  /** The planes of the last few passes, where they came with the gradient. */
  planes: Plane[];
  /** One more step, which was not evaluated. */
  onward?: Factor;
  passes: number;
}

// L-BFGS remembers this many steps, or fewer where going through their numbers would rival a pass.
const MOST_STEPS = 12;
const MEMORY_ELEMENTS = 1.5e6;
// A long descent sheds the rows that carry less than this share of the strongest row's variance.
const FADED = 1e-4;
const PASSES_BETWEEN_TRIMS = 25;
const KEPT_PLANES = 4;
// With few pairs F has visible kinks, at which progress can pause and resume; passes are cheap there, unless the rows are wide.
const FEW_PAIRS = 2e5;
const SLOW_PASS_PAIRS = 1e6;
// Past this many iterations, ever more progress is asked for.
const LONG_CRAWL = 500;

/** W = 0 is a kink of every top-k loss, and the way past it starts slowly. */
export const isNearZero = (objective: number, atZero: number): boolean => Math.abs(objective - atZero) < 0.02 * atZero;

/** The fall in F that counts as no progress. */
const toleranceAt = ({ tolerance, problem }: Fit, objective: number): number =>
  tolerance * Math.min(1, Math.max(0.4, (3 * objective) / problem.C));

/**
 * The recent fall in F, over what counts as no progress: at 1 or less the descent ends. The window is the last third
 * of the iterations, over which a slow crawl still gains about half of what remains.
 */
function recentProgress(fit: Fit, values: readonly number[], pairs: number, atZero: number): number {
  const latest = values[values.length - 1];
  const isKinked = (pairs < FEW_PAIRS && !fit.isWide) || isNearZero(latest, atZero);
  const window = Math.max(isKinked ? 6 : 2, Math.floor(values.length / 3));
  if (values.length <= window) return Infinity;
  const impatience = Math.max(1, (values.length / LONG_CRAWL) ** 2);
  return (
    (values[values.length - 1 - window] - latest) / (impatience * toleranceAt(fit, latest) * (isKinked ? 0.25 : 0.7))
  );
}

/** The iterate without the rows of L that carry less than `floor` of the strongest row's variance. */
export function withoutFadedRows(
  { factor, steps = [] }: Iterate,
  whitenings: readonly Whitening[],
  floor: number,
): Iterate {
  const covariances = whitenings.map(({ covariance }) => covariance);
  const rotate = principalRotation(factor, floor, covariances);
  const turn = (vector: Float64Array): Float64Array => flatten(rotate(viewAs(factor, vector)));
  return {
    factor: rotate(factor),
    steps: steps.map(({ step, change }) => ({ step: turn(step), change: turn(change) })),
  };
}

/** Runs L-BFGS on L until F stops falling. */
export function* descend(
  setup: DescentSetup,
  objective: Objective,
  from: Iterate,
  options: DescentOptions,
): Task<Descent> {
  const { fit, whitenings } = setup;
  const { looseness = 1, mostPasses = Infinity, free } = options;
  const { zeroObjective } = fit;
  const precondition = preconditioner(whitenings, from.factor, { free, singlePrecision: fit.isWide });
  // F after each iteration: a trial that the line search rejects says nothing about progress.
  const values: number[] = [];
  const minimizerFrom = ({ factor, steps }: Iterate): ReturnType<Minimizer> => {
    const x = flatten(factor);
    return lbfgs({
      maxIter: Number.MAX_SAFE_INTEGER,
      tolF: 0,
      memory: Math.max(4, Math.min(MOST_STEPS, Math.floor(MEMORY_ELEMENTS / (2 * x.length)))),
      steps,
      firstDecrease: options.firstDecrease || undefined,
      precondition: (gradient) => precondition(gradient, factor),
    })(x, (_x, value) => values.push(Math.min(value, ...values.slice(-1))));
  };

  const planes: Plane[] = [];
  let iterate: Iterate = { steps: [], ...from };
  let minimizer = minimizerFrom(iterate);
  let best: Evaluation | undefined;
  let onward: Factor | undefined;
  let passes = 0;
  // Curvature that was learned on a sample lets L-BFGS foresee its gain, which saves slow passes that would confirm it.
  const canForesee = options.isSample || (from.isFromSample && objective.pass.pairs > SLOW_PASS_PAIRS);
  for (let step = minimizer.next(); !step.done; ) {
    const { x, gradient } = step.value as Required<typeof step.value>;
    const point = yield* objective.evaluate(viewAs(iterate.factor, x), gradient);
    if (passes++ === 0) values.push(point.objective);
    if (!best || point.objective < best.objective) best = point;
    if (point.plane && planes.push(point.plane) > KEPT_PLANES) planes.shift();
    step = minimizer.next(point.objective);
    let progress = recentProgress(fit, values, objective.pass.pairs, zeroObjective) / looseness;
    onward = undefined;
    const wasAccepted = point.objective === values.at(-1) && iterate.steps?.length;
    if (canForesee && wasAccepted && !step.done && !isNearZero(point.objective, zeroObjective)) {
      onward = viewAs(iterate.factor, step.value.x);
      // In a slow crawl, about as many steps remain as have been taken.
      const foreseen = ((dot(gradient, x) - dot(gradient, step.value.x)) / 2) * (passes + 2);
      progress = Math.min(progress, foreseen / (looseness * toleranceAt(fit, point.objective)));
    }
    fit.offer(best, !options.isSample);
    fit.report(point.objective, Math.max(passes / (passes + 12), 1 / Math.max(1, progress) ** 0.2));
    if (!(progress > 1) || passes >= mostPasses || fit.outOfPasses) break;
    if (!setup.freeRank || passes % PASSES_BETWEEN_TRIMS !== 0 || rankOf(best.factor) !== rankOf(iterate.factor))
      continue;
    const trimmed = withoutFadedRows({ ...iterate, factor: best.factor }, whitenings, FADED);
    if (rankOf(trimmed.factor) > 0.8 * rankOf(iterate.factor) || rankOf(trimmed.factor) === 0) continue;
    iterate = trimmed;
    minimizer = minimizerFrom(iterate);
    step = minimizer.next();
  }
  return { best: best as Evaluation, planes, onward, passes };
}
