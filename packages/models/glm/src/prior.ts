import { type MatrixLike, toMatrix, toRows, toVector } from '@mlrank/linalg';
import { checkInteger, checkNumber, checkOptionNames, InputError } from '@mlrank/validate';

/** Group g has inverse variance alpha[g], and holds weight i if index[i][g] is 1. Groups may overlap. */
export interface GroupPrior {
  alpha: number[];
  index: number[][];
}

/** A zero-mean Gaussian prior: one inverse variance for every weight and bias, or one for each group. */
export type WeightPrior = number | { alpha: ArrayLike<number>; index: MatrixLike };

/** A checked copy of the prior, and λ, the inverse variance that it gives to each weight. */
export function readPrior(
  prior: WeightPrior,
  weightCount: number,
): { prior: number | GroupPrior; precisions: Float64Array } {
  const precisions = new Float64Array(weightCount);
  if (typeof prior !== 'object') return { prior, precisions: precisions.fill(checkNumber('prior', prior, { min: 0 })) };

  checkOptionNames('prior', prior, ['alpha', 'index']);
  const alpha = Array.from(toVector(prior.alpha, 'prior.alpha'), (value, g) =>
    checkNumber(`prior.alpha[${g}]`, value, { min: 0 }),
  );
  const index = toRows(toMatrix(prior.index, 'prior.index'));
  if (index.length !== weightCount || index[0].length !== alpha.length) {
    throw new InputError(
      `prior.index is ${index.length} × ${index[0]?.length ?? 0}, but must be ${weightCount} × ${alpha.length}: ` +
        'a row for each weight, and a column for each value of prior.alpha.',
    );
  }
  index.forEach((row, i) => {
    for (let g = 0; g < alpha.length; g++) {
      precisions[i] += alpha[g] * checkInteger(`prior.index[${i}][${g}]`, row[g], { min: 0, max: 1 });
    }
  });
  return { prior: { alpha, index }, precisions };
}
