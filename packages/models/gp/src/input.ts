import { type DenseMatrix, type MatrixLike, toMatrix, toVector } from '@mlrank/linalg';
import { checkNumber, checkOptionNames, InputError } from '@mlrank/validate';
import { FIRST_INWEIGHT } from './covariance.js';

export interface GpData {
  rows: MatrixLike;
  /** One number for each row, as a flat list or as one column. */
  targets: ArrayLike<number> | MatrixLike;
}

/** All are logarithms. */
export interface GpParameters {
  /** Of the constant that is added to every covariance. */
  bias: number;
  /** Of the noise variance. */
  noise: number;
  /** Of each input's inverse squared length scale. */
  inweights: number[];
  /** Of the signal variance and, for ratquad, of the power. */
  fpar: number[];
}

// Two n × n matrices must fit in the kernels' 4 GiB.
const MOST_ROWS = 16_000;

/** A checked copy of the data. */
export function readData(data: GpData): { rows: DenseMatrix; targets: Float64Array } {
  if (!data?.rows || !data.targets) {
    throw new InputError(
      `The data has no ${data?.rows ? 'targets' : 'rows'}. Give { rows, targets }, with one number for each row.`,
    );
  }
  const rows = toMatrix(data.rows);
  if (rows.data.length === 0) throw new InputError('rows is empty. Give at least one row, with at least one input.');
  if (rows.rows > MOST_ROWS) {
    throw new InputError(
      `There are ${rows.rows} rows, but a Gaussian process holds at most ${MOST_ROWS}. Use a sample.`,
    );
  }
  let targets: unknown = data.targets;
  if (typeof targets === 'object' && ('rows' in data.targets || typeof data.targets[0] === 'object')) {
    const matrix = toMatrix(targets as MatrixLike, 'targets');
    if (matrix.columns !== 1) {
      throw new InputError(
        `targets has ${matrix.columns} columns, but a Gaussian process has one output. Fit one for each.`,
      );
    }
    targets = matrix.data;
  }
  return {
    rows: { ...rows, data: rows.data.slice() },
    targets: toVector(targets, 'targets', { length: rows.rows, each: 'row' }),
  };
}

export function pack(weights: ArrayLike<number> | GpParameters, inputs: number, count: number): Float64Array {
  if (typeof weights !== 'object' || 'length' in weights) {
    return toVector(weights, 'weights', { length: count, each: 'of bias, noise, the inweights and fpar' });
  }
  checkOptionNames('weights', weights, ['bias', 'noise', 'inweights', 'fpar']);
  const fparCount = count - FIRST_INWEIGHT - inputs;
  return Float64Array.of(
    checkNumber('weights.bias', weights.bias),
    checkNumber('weights.noise', weights.noise),
    ...toVector(weights.inweights, 'weights.inweights', { length: inputs, each: 'input' }),
    ...toVector(weights.fpar, 'weights.fpar', { length: fparCount, each: 'parameter of the covariance' }),
  );
}
