import { checkBoolean, checkNumber, InputError } from '@mlrank/validate';
import { along, descent, negated, pointAt, type Step, type StopOptions } from './descent.js';
import { checkLineTol, searchLine, unit } from './line-search.js';
import type { Minimizer } from './minimizer.js';

export interface GraddescOptions extends StopOptions {
  /** Default 0.01. For a sum over n rows, divide it by n. */
  learningRate?: number;
  /** In [0, 1). Default 0.5. */
  momentum?: number;
  /** Go to the lowest point along −g, in place of a step with momentum. Default false. */
  lineSearch?: boolean;
  /** The precision of the line search. Default 1e-4. */
  lineTol?: number;
}

function momentumStep(size: number, learningRate: number, momentum: number): Step {
  const change = new Float64Array(size);
  return function* ({ x, gradient }) {
    for (let i = 0; i < size; i++) change[i] = momentum * change[i] - learningRate * gradient[i];
    const next = yield* pointAt(along(x, 1, change));
    if (Number.isFinite(next.value)) return next;
    throw new InputError(
      `Gradient descent diverged: the function became ${next.value} with learningRate ${learningRate}. ` +
        'Lower learningRate, or set lineSearch.',
    );
  };
}

/** Gradient descent: Δ ← momentum·Δ − learningRate·g, or a line search along −g. */
export function graddesc(options: GraddescOptions = {}): Minimizer {
  if (checkBoolean('lineSearch', options.lineSearch ?? false)) {
    const lineTol = checkLineTol(options.lineTol ?? 1e-4);
    const step: Step = (here) => searchLine(here, unit(negated(here.gradient)), lineTol);
    return descent('graddesc with lineSearch', options, ['lineSearch', 'lineTol'], () => step);
  }
  const learningRate = checkNumber('learningRate', options.learningRate ?? 0.01, { above: 0 });
  const momentum = checkNumber('momentum', options.momentum ?? 0.5, { min: 0, below: 1 });
  return descent('graddesc without lineSearch', options, ['learningRate', 'momentum', 'lineSearch'], (size) =>
    momentumStep(size, learningRate, momentum),
  );
}
