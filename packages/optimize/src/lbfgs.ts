import { addScaled, dot, scaleInPlace } from '@mlrank/linalg';
import { checkInteger, checkNumber, checkOptionNames } from '@mlrank/validate';
import type { Minimizer, Request } from './minimizer.js';

export interface LbfgsOptions {
  /** Default 100. */
  maxIter?: number;
  /** Stop when an iteration lowers f by less than this. Default 1e-8. */
  tolF?: number;
  /** How many past steps model the curvature. Default 10. */
  memory?: number;
  /** Multiplies by a positive definite guess at the inverse Hessian, up to scale. */
  precondition?: (gradient: Float64Array) => Float64Array;
  /** The fall in f that the first step aims for. By default that step has length 1. */
  firstDecrease?: number;
  /** The remembered steps, updated in place. Pass them on to a run on a similar function, and it starts with their curvature. */
  steps?: LbfgsStep[];
}

export interface LbfgsStep {
  /** The move in x, and the change in the gradient that came with it. */
  step: Float64Array;
  change: Float64Array;
}

// step·change for each remembered step.
const curvatures = new WeakMap<LbfgsStep, number>();

function curvatureOf(remembered: LbfgsStep): number {
  const curvature = curvatures.get(remembered) ?? dot(remembered.step, remembered.change);
  curvatures.set(remembered, curvature);
  return curvature;
}

interface Point {
  x: Float64Array;
  value: number;
  gradient: Float64Array;
}

const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MOST_TRIALS = 20;

function* evaluate(x: Float64Array): Generator<Request, Point, number> {
  const gradient = new Float64Array(x.length);
  return { x, gradient, value: yield { x, gradient, needsValue: true } };
}

/** The weak Wolfe conditions, by bracketing: unlike the strong ones they can be met at a kink (Lewis and Overton, 2013). */
function* searchLine(from: Point, direction: Float64Array): Generator<Request, Point | undefined, number> {
  const slope = dot(from.gradient, direction);
  let [low, high, length] = [0, Infinity, 1];
  let lowered: Point | undefined;
  for (let trial = 0; trial < MOST_TRIALS; trial++) {
    const x = from.x.slice();
    addScaled(x, length, direction);
    const point = yield* evaluate(x);
    if (point.value <= from.value + SUFFICIENT_DECREASE * length * slope) {
      if (dot(point.gradient, direction) >= SUFFICIENT_FLATTENING * slope) return point;
      [low, lowered] = [length, point];
      length = high === Infinity ? 3 * length : (low + high) / 2;
    } else {
      high = length;
      const parabola = (-slope * length) / (2 * (point.value - from.value - slope * length));
      length = low > 0 ? (low + high) / 2 : high * Math.min(0.5, Math.max(0.1, parabola || 0));
    }
  }
  return lowered;
}

/** −H·g by the two-loop recursion, with H₀ = scale · precondition. */
function descent(
  gradient: Float64Array,
  history: LbfgsStep[],
  scale: number,
  precondition: (gradient: Float64Array) => Float64Array,
): Float64Array {
  const rest = gradient.slice();
  const inverses = history.map((remembered) => 1 / curvatureOf(remembered));
  const shares = new Float64Array(history.length);
  for (let i = history.length - 1; i >= 0; i--) {
    shares[i] = inverses[i] * dot(history[i].step, rest);
    addScaled(rest, -shares[i], history[i].change);
  }
  const direction = precondition(rest);
  scaleInPlace(direction, scale);
  history.forEach(({ step, change }, i) => {
    addScaled(direction, shares[i] - inverses[i] * dot(change, direction), step);
  });
  scaleInPlace(direction, -1);
  return direction;
}

/** Limited-memory BFGS. It needs no step size, and also works on functions with kinks. */
export function lbfgs(options: LbfgsOptions = {}): Minimizer {
  checkOptionNames('lbfgs', options, ['maxIter', 'tolF', 'memory', 'precondition', 'firstDecrease', 'steps']);
  const maxIter = checkInteger('maxIter', options.maxIter ?? 100, { min: 0 });
  const tolF = checkNumber('tolF', options.tolF ?? 1e-8, { min: 0 });
  const memory = checkInteger('memory', options.memory ?? 10, { min: 1 });
  const { precondition = (gradient) => gradient, firstDecrease } = options;
  if (firstDecrease !== undefined) checkNumber('firstDecrease', firstDecrease, { above: 0 });

  return function* (start, onIteration) {
    let point = yield* evaluate(start);
    const history = options.steps ?? [];
    history.splice(0, history.length, ...history.filter((remembered) => curvatureOf(remembered) > 0));
    const steepness = dot(point.gradient, precondition(point.gradient));
    let scale = firstDecrease ? firstDecrease / steepness : 1 / Math.sqrt(steepness);
    let iterations = 0;
    let converged = !(steepness > 0);
    while (!converged && iterations < maxIter) {
      const latest = history.at(-1);
      if (latest) scale = curvatureOf(latest) / dot(latest.change, precondition(latest.change));
      const direction = descent(point.gradient, history, scale, precondition);
      const next = dot(direction, point.gradient) < 0 ? yield* searchLine(point, direction) : undefined;
      if (!next) {
        converged = history.length === 0;
        history.length = 0;
        continue;
      }
      const [step, change] = [next.x.slice(), next.gradient.slice()];
      addScaled(step, -1, point.x);
      addScaled(change, -1, point.gradient);
      const remembered = { step, change };
      if (curvatureOf(remembered) > 0 && history.push(remembered) > memory) history.shift();
      converged = point.value - next.value < tolF;
      point = next;
      iterations++;
      onIteration?.(point.x, point.value);
    }
    return { x: point.x, value: point.value, iterations, status: converged ? 'converged' : 'iteration-limit' };
  };
}
