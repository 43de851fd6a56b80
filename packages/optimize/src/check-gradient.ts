import { InputError } from '@mlrank/validate';
import type { Objective } from './minimize.js';

export interface GradientCheck {
  /** What the function wrote. */
  gradient: number[];
  /** The gradient minus its central differences: close to 0 if the gradient is right. */
  delta: number[];
}

const STEP = 1e-6;

/** Compares a function's gradient at x with (f(x + h·eᵢ) − f(x − h·eᵢ)) / 2h, where h = 1e-6. */
export function checkGradient(objective: Objective, x: ArrayLike<number>): GradientCheck {
  const point = Float64Array.from(x);
  const gradient = new Float64Array(point.length);
  objective(point, gradient);
  const delta = Array.from(gradient, (slope, i) => {
    const rise = objective(point.with(i, point[i] + STEP)) - objective(point.with(i, point[i] - STEP));
    if (Number.isFinite(rise) && Number.isFinite(slope)) return slope - rise / (2 * STEP);
    throw new InputError(`The function or its gradient is not finite around x[${i}]. Check it at another point.`);
  });
  return { gradient: Array.from(gradient), delta };
}
