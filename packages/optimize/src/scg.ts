import { dot } from '@mlrank/linalg';
import {
  type Asking,
  along,
  descent,
  negated,
  type Point,
  pointAt,
  type Step,
  type StopOptions,
  valueAt,
} from './descent.js';
import type { Minimizer } from './minimizer.js';

const PROBE_LENGTH = 1e-4;
const LEAST_DAMPING = 1e-15;
const MOST_DAMPING = 1e100;

/** The function along one direction d, to second order. */
interface Line {
  readonly from: Point;
  readonly direction: Float64Array;
  /** μ = d·g */
  readonly slope: number;
  /** κ = d·d */
  readonly squaredLength: number;
  /** θ ≈ dᵀHd */
  readonly curvature: number;
}

function* measureLine(from: Point, proposed: Float64Array): Asking<Line | undefined> {
  const direction = dot(proposed, from.gradient) < 0 ? proposed : negated(from.gradient);
  const squaredLength = dot(direction, direction);
  if (squaredLength < Number.EPSILON) return undefined;
  const probeStep = PROBE_LENGTH / Math.sqrt(squaredLength);
  const { gradient } = yield* pointAt(along(from.x, probeStep, direction), false);
  const measured = dot(direction, along(gradient, -1, from.gradient)) / probeStep;
  // If the probe left the function's domain, the damping alone sets the step.
  const curvature = Number.isFinite(measured) ? measured : 0;
  return { from, direction, slope: dot(direction, from.gradient), squaredLength, curvature };
}

function scaledConjugateStep(size: number): Step {
  let line: Line | undefined;
  let damping = 1;
  let successes = 0;
  return function* (here) {
    if (line?.from !== here) {
      let direction = negated(here.gradient);
      if (line && ++successes % size !== 0) {
        const gamma = dot(along(line.from.gradient, -1, here.gradient), here.gradient) / line.slope;
        direction = along(direction, gamma, line.direction);
      }
      line = yield* measureLine(here, direction);
      if (!line) return undefined;
    }
    const { direction, slope, squaredLength, curvature } = line;
    let damped = curvature + damping * squaredLength;
    if (damped <= 0) {
      damped = damping * squaredLength;
      damping -= curvature / squaredLength;
    }
    const step = -slope / damped;
    const x = along(here.x, step, direction);
    const value = yield* valueAt(x);
    // ρ: the actual fall over the predicted one.
    const agreement = Number.isFinite(value) ? (2 * (value - here.value)) / (step * slope) : -Infinity;
    if (!(agreement >= 0.25)) damping = Math.min(4 * damping, MOST_DAMPING);
    if (agreement > 0.75) damping = Math.max(damping / 2, LEAST_DAMPING);
    return agreement >= 0 ? { x, value } : here;
  };
}

/**
 * Møller's scaled conjugate gradients: a damped quadratic model along each direction takes the place of a line
 * search. A rejected step counts as an iteration.
 */
export function scg(options: StopOptions = {}): Minimizer {
  return descent('scg', options, [], scaledConjugateStep);
}
