import { dot } from '@mlrank/linalg';
import { along, descent, negated, type Step, type StopOptions } from './descent.js';
import { checkLineTol, searchLine, unit } from './line-search.js';
import type { Minimizer } from './minimizer.js';

export interface LineSearchOptions extends StopOptions {
  /** The precision of the line search. Default 1e-4 in conjgrad, and 1e-2 in quasinew. */
  lineTol?: number;
}

function conjugateStep(lineTol: number): Step {
  let last: { direction: Float64Array; gradient: Float64Array } | undefined;
  return function* (here) {
    const { gradient } = here;
    const steepest = negated(gradient);
    if (last) {
      const gamma = dot(along(gradient, -1, last.gradient), gradient) / dot(last.gradient, last.gradient);
      const conjugate = along(steepest, gamma, last.direction);
      const slope = dot(conjugate, gradient);
      last = { direction: slope > 0 ? negated(conjugate) : conjugate, gradient };
      const next = Math.abs(slope) > 0 ? yield* searchLine(here, unit(last.direction), lineTol) : undefined;
      if (next) return next;
    }
    last = { direction: steepest, gradient };
    return yield* searchLine(here, unit(steepest), lineTol);
  };
}

/**
 * Polak–Ribière conjugate gradients: d ← γd − g′ with γ = (g′ − g)·g′ / g·g, and a line search along each d.
 * It starts again from −g where d leads nowhere.
 */
export function conjgrad(options: LineSearchOptions = {}): Minimizer {
  const lineTol = checkLineTol(options.lineTol ?? 1e-4);
  return descent('conjgrad', options, ['lineTol'], () => conjugateStep(lineTol));
}
