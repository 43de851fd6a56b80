/// <reference path="./jstat.d.ts" />
import {
  addScaled,
  type DenseMatrix,
  multiply,
  rowOf,
  rowRange,
  scaleInPlace,
  symmetricEigen,
  zeros,
} from '@mlrank/linalg';
import { checkNumber, InputError, type SavedFields } from '@mlrank/validate';
import jStat from 'jstat';
import { rowBlocks } from './network.js';

// Beyond this jStat loses accuracy, and Student's t no longer changes.
const MOST_DF = 1e7;

export interface IntervalOptions {
  /** The share of new targets that should fall outside. Default 0.05. */
  alpha?: number;
  /** The ridge that is added to JᵀJ if it is singular. Default 0.5. */
  lambda?: number;
}

export interface Interval {
  yPredValue: number;
  lowerBound: number;
  upperBound: number;
}

export interface IntervalSummary {
  /** Whether JᵀJ was singular, so that `lambda` was used. */
  singular: boolean;
  /** The residual degrees of freedom. */
  df: number;
  /** The estimated standard deviation of the noise. */
  sigma: number;
}

/** A one-output network's value at each row of x, and rows × weights, its derivatives. */
export type Linearise = (x: DenseMatrix) => { values: Float64Array; jacobian: DenseMatrix };

/** All that intervals need of the training rows. */
export interface IntervalBasis {
  /** The sum of the case weights. */
  count: number;
  residualSquares: number;
  /** The lower triangle of JᵀJ, row by row. */
  gram: number[];
}

export function intervalBasis(
  linearise: Linearise,
  x: DenseMatrix,
  residuals: ArrayLike<number>,
  weights: Float64Array,
): IntervalBasis {
  let sum: DenseMatrix | undefined;
  for (const [start, end] of rowBlocks(x.rows)) {
    const { jacobian } = linearise(rowRange(x, start, end));
    for (let i = start; i < end; i++) scaleInPlace(rowOf(jacobian, i - start), Math.sqrt(weights[i]));
    const part = multiply(jacobian, jacobian, { transposeA: true });
    if (sum) addScaled(part.data, 1, sum.data);
    sum = part;
  }
  const { columns, data } = sum ?? zeros(0, 0);
  return {
    count: weights.reduce((total, weight) => total + weight, 0),
    residualSquares: weights.reduce((total, weight, i) => total + weight * residuals[i] ** 2, 0),
    gram: Array.from(data.filter((_, at) => at % columns <= at / columns)),
  };
}

export function openIntervalBasis(fields: SavedFields, size: number): IntervalBasis {
  const residualSquares = fields.number('residualSquares');
  if (residualSquares < 0) fields.refuse('residualSquares', 'at least 0');
  return { count: fields.number('count'), residualSquares, gram: fields.numbers('gram', (size * (size + 1)) / 2) };
}

function fromTriangle(triangle: readonly number[]): DenseMatrix {
  const size = Math.floor(Math.sqrt(2 * triangle.length));
  const matrix = zeros(size, size);
  for (let i = 0, at = 0; i < size; i++) {
    for (let j = 0; j <= i; j++, at++) matrix.data[i * size + j] = matrix.data[j * size + i] = triangle[at];
  }
  return matrix;
}

export type IntervalMaker = (options: IntervalOptions) => IntervalSummary & { at(x: DenseMatrix): Interval[] };

/**
 * The intervals of De Veaux et al. (1998): y ∓ t(1 − α/2; df) · s · √(1 + gᵀSg).
 *
 * Along an eigenvector of JᵀJ with eigenvalue e, the hat matrix has h = e / (e + λ) and S has h / (e + λ), and
 * df = n − Σ (2h − h²). λ is 0 unless JᵀJ is singular.
 */
export function intervalMaker(linearise: Linearise, { count, residualSquares, gram }: IntervalBasis): IntervalMaker {
  if (!gram.every(Number.isFinite))
    throw new InputError('The derivatives of the network overflow. Rescale its inputs.');
  const { values, vectors } = symmetricEigen(fromTriangle(gram));
  const size = values.length;
  const singular = values[size - 1] <= size * Number.EPSILON * values[0];
  return ({ alpha = 0.05, lambda = 0.5 }) => {
    checkNumber('alpha', alpha, { above: 0, below: 1 });
    checkNumber('lambda', lambda, { above: 0 });
    const ridge = singular ? lambda : 0;
    const hat = values.map((e) => (e > 0 ? e / (e + ridge) : 0));
    const spread = hat.map((h, k) => (h > 0 ? h / (values[k] + ridge) : 0));
    const df = count - hat.reduce((sum, h) => sum + h * (2 - h), 0);
    const quantile = df > 0 ? -jStat.studentt.inv(alpha / 2, Math.min(df, MOST_DF)) : Number.NaN;
    if (!Number.isFinite(quantile)) {
      throw new InputError(
        `${count} rows and ${size} weights leave ${Number(df.toFixed(3))} degrees of freedom, too few to estimate the noise. ` +
          'Use more rows or a smaller network.',
      );
    }
    const sigma = Math.sqrt(residualSquares / df);
    function at(x: DenseMatrix): Interval[] {
      return rowBlocks(x.rows).flatMap(([start, end]) => {
        const { values: predicted, jacobian } = linearise(rowRange(x, start, end));
        const rotated = multiply(jacobian, vectors, { transposeB: true });
        return Array.from(predicted, (y, i) => {
          const leverage = rowOf(rotated, i).reduce((sum, g, k) => sum + g * g * spread[k], 0);
          const reach = quantile * sigma * Math.sqrt(1 + leverage);
          if (Number.isFinite(y + reach)) return { yPredValue: y, lowerBound: y - reach, upperBound: y + reach };
          throw new InputError(
            'An interval overflowed. Check that the new rows are on the scale of the training rows.',
          );
        });
      });
    }
    return { singular, df, sigma, at };
  };
}
