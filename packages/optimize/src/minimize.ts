import { InputError } from '@mlrank/validate';
import type { IterationListener, Minimizer, Minimum } from './minimizer.js';

/** Returns f(x) and, when given `gradient`, fills it with ∇f(x). */
export type Objective = (x: Float64Array, gradient?: Float64Array) => number;

export interface MinimizeResult extends Minimum {
  /** How many times the minimiser asked for f, and for its gradient. */
  valueCount: number;
  gradientCount: number;
}

/** Runs a minimiser on a function. */
export function minimize(
  objective: Objective,
  start: ArrayLike<number>,
  minimizer: Minimizer,
  onIteration?: IterationListener,
): MinimizeResult {
  const run = minimizer(Float64Array.from(start), onIteration);
  let valueCount = 0;
  let gradientCount = 0;
  let step = run.next();
  while (!step.done) {
    const { x, gradient, needsValue } = step.value;
    const value = objective(x, gradient);
    if (valueCount + gradientCount === 0 && !Number.isFinite(value)) {
      throw new InputError(`The function is ${value} at the starting point. Start where it is finite.`);
    }
    if (needsValue) valueCount++;
    if (gradient) gradientCount++;
    step = run.next(value);
  }
  return { ...step.value, valueCount, gradientCount };
}
