import { dot, toVector } from '@mlrank/linalg';
import { minimize } from '@mlrank/optimize';
import { checkInteger, checkNumber, describeValue, InputError, type SavedFields } from '@mlrank/validate';
import { bfgs } from './bfgs.js';
import type { Criterion } from './criterion.js';

export interface TrainingOptions {
  /** Adds Σ decay·w² to the criterion: one number, or one for each weight. Default 0. */
  decay?: number | ArrayLike<number>;
  /** The most iterations. 0 only evaluates the starting weights. Default 100. */
  maxit?: number;
  /** Stop when the criterion falls to this. Default 1e-4. */
  abstol?: number;
  /** Stop when a step lowers the criterion by no more than this share. Default 1e-8. */
  reltol?: number;
  /** Refuse a model with more weights, since each iteration costs their square. Default 1000. */
  maxNWts?: number;
  /** Also return the exact Hessian. */
  hess?: boolean;
  /** Called after each step. */
  trace?: (iteration: number, value: number) => void;
}

export const TRAINING_OPTIONS = ['decay', 'maxit', 'abstol', 'reltol', 'maxNWts', 'hess', 'trace', 'weights'];

export interface TrainingSummary {
  /** The criterion that was minimised, decay included. */
  readonly value: number;
  /** 1 if `maxit` was reached, else 0. */
  readonly convergence: 0 | 1;
  readonly iterations: number;
}

export function openSummary(fields: SavedFields): TrainingSummary {
  const convergence = fields.count('convergence');
  if (convergence !== 0 && convergence !== 1) return fields.refuse('convergence', '0 or 1');
  return { value: fields.number('value'), convergence, iterations: fields.count('iterations') };
}

export function checkWeightCount(count: number, { maxNWts = 1000 }: TrainingOptions): void {
  if (count <= checkInteger('maxNWts', maxNWts, { min: 1 })) return;
  throw new InputError(`The model has ${count} weights, but maxNWts is ${maxNWts}. Make it smaller, or raise maxNWts.`);
}

export function checkList(name: string, list: unknown, length: number, each = 'weight'): unknown[] {
  const isList = Array.isArray(list) || ArrayBuffer.isView(list);
  const items = isList ? Array.from(list as unknown[]) : undefined;
  if (items?.length === length) return items;
  throw new InputError(
    `${name} must be a list of ${length}, one for each ${each}, ` +
      `but it ${items ? `has ${items.length}` : `is ${describeValue(list)}`}.`,
  );
}

export function decayOfEach({ decay = 0 }: TrainingOptions, count: number): Float64Array {
  if (typeof decay === 'object') {
    const each = toVector(decay, 'decay', { length: count, each: 'weight' });
    return each.map((value, i) => checkNumber(`decay[${i}]`, value, { min: 0 }));
  }
  return new Float64Array(count).fill(checkNumber('decay', decay, { min: 0 }));
}

/** Minimises loss + Σ decay·w² over the `free` weights. */
export function train(
  criterion: Criterion,
  start: Float64Array,
  free: readonly number[],
  decay: Float64Array,
  options: TrainingOptions,
): { wts: Float64Array; summary: TrainingSummary; warnings: string[] } {
  const { maxit = 100, abstol = 1e-4, reltol = 1e-8, trace } = options;
  checkInteger('maxit', maxit, { min: 0 });
  checkNumber('abstol', abstol);
  checkNumber('reltol', reltol, { min: 0 });
  if (trace !== undefined && typeof trace !== 'function') {
    throw new InputError(`trace must be a function of the iteration and the value, but it is ${describeValue(trace)}.`);
  }
  const wts = start.slice();
  // The value at the last gradient. BFGS rejects any step above it, by however much.
  let ceiling = Infinity;
  function objective(x: Float64Array, gradient?: Float64Array): number {
    for (let i = 0; i < free.length; i++) wts[free[i]] = x[i];
    const penalty = wts.reduce((sum, w, i) => sum + decay[i] * w * w, 0);
    if (!gradient) return criterion.loss(wts, ceiling) + penalty;
    const whole = criterion.gradient(wts);
    gradient.set(free.map((index) => whole[index] + 2 * decay[index] * wts[index]));
    ceiling = criterion.loss(wts) + penalty;
    if (Number.isFinite(ceiling + dot(gradient, gradient))) return ceiling;
    throw new InputError('The criterion or its gradient overflows. Rescale the inputs and targets to about 1.');
  }
  let iteration = 1;
  const { x, value, iterations, status } = minimize(
    objective,
    free.map((index) => start[index]),
    bfgs({ maxit, abstol, reltol }),
    trace && ((_, reached) => trace(++iteration, reached)),
  );
  for (let i = 0; i < free.length; i++) wts[free[i]] = x[i];
  const stopped = status === 'iteration-limit';
  return {
    wts,
    summary: { value, convergence: stopped ? 1 : 0, iterations },
    warnings: stopped ? [`The fit stopped at maxit = ${maxit} before it converged. Raise maxit, or add decay.`] : [],
  };
}
