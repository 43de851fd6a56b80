import { type MatrixLike, type Random, toMatrix, toRows, toVector } from '@mlrank/linalg';
import { checkInteger, checkNumber, checkOptionNames, InputError } from '@mlrank/validate';

/**
 * A Gaussian prior on the packed parameters: the same for all, or one for each group, where group g holds
 * parameter i if index[i][g] is 1. Groups may overlap.
 */
export type GpPrior =
  { mean: number; variance: number } | { mean: ArrayLike<number>; variance: ArrayLike<number>; index: MatrixLike };

export interface GpGroups {
  mean: number[];
  variance: number[];
  index: number[][];
}

/** A checked copy of the prior. One that is the same for all parameters becomes a single group. */
export function readPrior(prior: GpPrior, count: number): GpGroups {
  checkOptionNames('prior', prior, ['mean', 'variance', 'index']);
  if (!('index' in prior) && typeof prior.mean !== 'object') {
    return {
      mean: [checkNumber('prior.mean', prior.mean)],
      variance: [checkNumber('prior.variance', prior.variance, { above: 0 })],
      index: Array.from({ length: count }, () => [1]),
    };
  }
  const mean = Array.from(toVector(prior.mean, 'prior.mean'));
  const variance = Array.from(toVector(prior.variance, 'prior.variance', { length: mean.length, each: 'group' }));
  for (const [g, value] of variance.entries()) checkNumber(`prior.variance[${g}]`, value, { above: 0 });
  const index = toMatrix((prior as GpGroups).index, 'prior.index');
  if (index.rows !== count || index.columns !== mean.length) {
    throw new InputError(
      `prior.index is ${index.rows} × ${index.columns}, but must be ${count} × ${mean.length}: ` +
        'a row for each parameter (bias, noise, inweights, fpar), and a column for each group.',
    );
  }
  for (const [at, value] of index.data.entries()) {
    checkInteger(`prior.index[${Math.floor(at / mean.length)}][${at % mean.length}]`, value, { min: 0, max: 1 });
  }
  return { mean, variance, index: toRows(index) };
}

/** ½ Σ (w − mean)² / variance over the members of each group. Its gradient is added to `gradient`. */
export function priorError(
  { mean, variance, index }: GpGroups,
  weights: Float64Array,
  gradient?: Float64Array,
): number {
  let error = 0;
  for (let i = 0; i < weights.length; i++) {
    for (let g = 0; g < mean.length; g++) {
      const slope = (index[i][g] * (weights[i] - mean[g])) / variance[g];
      error += (slope * (weights[i] - mean[g])) / 2;
      if (gradient) gradient[i] += slope;
    }
  }
  return error;
}

/** Draws each parameter from N(index·mean, index·variance). */
export function drawFromPrior({ mean, variance, index }: GpGroups, random: Random): number[] {
  return index.map((member) => {
    const total = (values: number[]): number => values.reduce((sum, value, g) => sum + member[g] * value, 0);
    return total(mean) + Math.sqrt(total(variance)) * random.normal();
  });
}
