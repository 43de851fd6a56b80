import { type DenseMatrix, expInPlace, zeros } from '@mlrank/linalg';
import { InputError } from '@mlrank/validate';

export const OUTPUTS = ['linear', 'logistic', 'softmax'] as const;
export type Output = (typeof OUTPUTS)[number];

/** An output function with its matching data error D. For all three, ∂D/∂a = y − t. */
export interface OutputRule {
  /** y, from the activations a. */
  activate(a: DenseMatrix): DenseMatrix;
  /** D, summed over rows. It works from a, so it stays finite where y rounds to 0 or 1. */
  error(a: DenseMatrix, targets: DenseMatrix): number;
  /** ∂²D/∂aₖ∂aₗ on one row, whose outputs are y. */
  curvature(y: Float64Array, k: number, l: number): number;
  checkTargets(targets: DenseMatrix): void;
}

// Loose enough for shares that were stored in single precision or to six places.
const SUM_TOLERANCE = 1e-5;

function checkProbabilities({ columns, data }: DenseMatrix, output: Output): void {
  const at = data.findIndex((target) => target < 0 || target > 1);
  if (at < 0) return;
  throw new InputError(
    `Row ${Math.floor(at / columns)} of targets holds ${data[at]}, but ${output} outputs need targets from 0 to 1. ` +
      'Mark a class with 1 and its absence with 0, or use linear outputs.',
  );
}

/** a minus the largest a of its row, which exp cannot overflow. */
function lowered({ rows, columns, data }: DenseMatrix): Float64Array {
  const result = new Float64Array(data.length);
  for (let start = 0; start < rows * columns; start += columns) {
    let largest = -Infinity;
    for (let at = start; at < start + columns; at++) largest = Math.max(largest, data[at]);
    for (let at = start; at < start + columns; at++) result[at] = data[at] - largest;
  }
  return result;
}

function rowSums({ rows, columns, data }: DenseMatrix): Float64Array {
  const sums = new Float64Array(rows);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let k = 0; k < columns; k++) sums[i] += data[at++];
  }
  return sums;
}

const linear: OutputRule = {
  activate: (a) => a,
  error({ data }, targets) {
    let sum = 0;
    for (let at = 0; at < data.length; at++) sum += (data[at] - targets.data[at]) ** 2;
    return sum / 2;
  },
  curvature: (_, k, l) => (k === l ? 1 : 0),
  checkTargets() {},
};

const logistic: OutputRule = {
  activate(a) {
    const y = zeros(a.rows, a.columns);
    for (let at = 0; at < a.data.length; at++) y.data[at] = -a.data[at];
    expInPlace(y.data);
    for (let at = 0; at < a.data.length; at++) y.data[at] = 1 / (1 + y.data[at]);
    return y;
  },
  // −t ln y − (1 − t) ln(1 − y) = max(a, 0) − ta + ln(1 + exp(−|a|))
  error({ data }, targets) {
    let sum = 0;
    for (let at = 0; at < data.length; at++) {
      const a = data[at];
      sum += Math.max(a, 0) - targets.data[at] * a + Math.log1p(Math.exp(-Math.abs(a)));
    }
    return sum;
  },
  curvature: (y, k, l) => (k === l ? y[k] * (1 - y[k]) : 0),
  checkTargets: (targets) => checkProbabilities(targets, 'logistic'),
};

const softmax: OutputRule = {
  activate(a) {
    const y = { ...a, data: lowered(a) };
    expInPlace(y.data);
    const sums = rowSums(y);
    for (let i = 0, at = 0; i < a.rows; i++) {
      for (let k = 0; k < a.columns; k++) y.data[at++] /= sums[i];
    }
    return y;
  },
  // −ln yₖ = ln Σₗ exp(aₗ) − aₖ
  error(a, targets) {
    const data = lowered(a);
    let sum = 0;
    for (let at = 0; at < data.length; at++) sum -= targets.data[at] * data[at];
    expInPlace(data);
    return rowSums({ ...a, data }).reduce((total, rowSum) => total + Math.log(rowSum), sum);
  },
  curvature: (y, k, l) => y[k] * ((k === l ? 1 : 0) - y[l]),
  checkTargets(targets) {
    checkProbabilities(targets, 'softmax');
    const sums = rowSums(targets);
    const row = sums.findIndex((sum) => Math.abs(sum - 1) > SUM_TOLERANCE);
    if (row < 0) return;
    throw new InputError(
      `Row ${row} of targets sums to ${sums[row]}, but softmax outputs need every row to sum to 1. ` +
        "Give one column for each class, with a 1 in the row's class.",
    );
  },
};

export const OUTPUT_RULES: Record<Output, OutputRule> = { linear, logistic, softmax };
