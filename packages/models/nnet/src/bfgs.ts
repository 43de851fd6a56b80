import { dot } from '@mlrank/linalg';
import type { Minimizer, Request } from '@mlrank/optimize';

export interface BfgsSettings {
  /** The most gradients, the first included. 0 only evaluates. */
  maxit: number;
  abstol: number;
  reltol: number;
}

const SHRINK = 0.2;
const SUFFICIENT_DECREASE = 1e-4;
// As in R, a coordinate has moved only if the move survives adding this to it.
const RESOLUTION = 10;

/** B·vector. B is symmetric, and is held as its lower triangle, row by row. */
function times(lower: Float64Array, vector: Float64Array): Float64Array {
  const result = new Float64Array(vector.length);
  for (let i = 0, at = 0; i < vector.length; i++) {
    const own = vector[i];
    let sum = 0;
    for (let j = 0; j < i; j++) {
      const entry = lower[at++];
      sum += entry * vector[j];
      result[j] += entry * own;
    }
    result[i] = sum + lower[at++] * own;
  }
  return result;
}

function setIdentity(lower: Float64Array): void {
  lower.fill(0);
  for (let at = 0, gap = 2; at < lower.length; at += gap++) lower[at] = 1;
}

/** B += ((1 + vᵀBv / s·v)·s·sᵀ − s·(Bv)ᵀ − Bv·sᵀ) / s·v, if s·v > 0. Returns whether it was. */
function update(inverse: Float64Array, s: Float64Array, v: Float64Array): boolean {
  const curvature = dot(s, v);
  if (!(curvature > 0)) return false;
  const bv = times(inverse, v);
  const half = (1 + dot(bv, v) / curvature) / 2;
  // The update is s·uᵀ + u·sᵀ.
  const u = s.map((value, i) => (half * value - bv[i]) / curvature);
  for (let i = 0, at = 0; i < s.length; i++) {
    const si = s[i];
    const ui = u[i];
    for (let j = 0; j <= i; j++) inverse[at++] += si * u[j] + ui * s[j];
  }
  return true;
}

/** The first of the steps 1, 0.2, 0.04 … that lowers f enough, or undefined once x no longer changes. */
function* backtrack(
  x: Float64Array,
  value: number,
  direction: Float64Array,
  slope: number,
): Generator<Request, { x: Float64Array; value: number } | undefined, number> {
  for (let step = 1; ; step *= SHRINK) {
    const trial = x.map((start, i) => start + step * direction[i]);
    if (trial.every((moved, i) => RESOLUTION + moved === RESOLUTION + x[i])) return undefined;
    const reached = yield { x: trial, needsValue: true };
    if (reached <= value + SUFFICIENT_DECREASE * step * slope) return { x: trial, value: reached };
  }
}

/** The variable-metric method of R's nnet: BFGS with backtracking and restarts. */
export function bfgs({ maxit, abstol, reltol }: BfgsSettings): Minimizer {
  return function* (start, onIteration) {
    let x = start;
    let gradient = new Float64Array(x.length);
    let value = yield { x, gradient, needsValue: true };
    if (maxit === 0) return { x, value, iterations: 0, status: 'converged' };
    const inverse = new Float64Array((x.length * (x.length + 1)) / 2);
    let iterations = 1;
    // Updates of B since it was the identity.
    let age = 0;
    for (;;) {
      const wasFresh = age === 0;
      if (wasFresh) setIdentity(inverse);
      const direction = times(inverse, gradient).map((component) => -component);
      const slope = dot(direction, gradient);
      const found = slope < 0 && slope > -Infinity ? yield* backtrack(x, value, direction, slope) : undefined;
      const progressed =
        found !== undefined && found.value > abstol && value - found.value > reltol * (Math.abs(value) + reltol);
      const before = x;
      if (found) ({ x, value } = found);
      if (progressed) {
        const previous = gradient;
        gradient = new Float64Array(x.length);
        yield { x, gradient, needsValue: false };
        iterations++;
        const s = x.map((moved, i) => moved - before[i]);
        const v = gradient.map((component, i) => component - previous[i]);
        age = update(inverse, s, v) && age < 2 * x.length ? age + 1 : 0;
        onIteration?.(x, value);
      } else {
        age = 0;
      }
      if (iterations >= maxit) return { x, value, iterations, status: 'iteration-limit' };
      if (!progressed && wasFresh) return { x, value, iterations, status: 'converged' };
    }
  };
}
