import {
  type DenseMatrix,
  indexRange,
  type MatrixLike,
  type RowSource,
  setBlock,
  stackColumns,
  toRowSource,
  zeros,
} from '@mlrank/linalg';
import { describeValue, InputError } from '@mlrank/validate';
import { embedRows, isPrecomputed, type Metric } from './metric.js';

/** Rows of features or, in their place, precomputed kernels with one row for each example and one column for each training row. */
export type Examples = { rows: MatrixLike; kernels?: undefined } | { kernels: readonly MatrixLike[]; rows?: undefined };

const SLICE_ELEMENTS = 2 ** 19;

/** Several kernels become one row each, end to end. Errors call the examples `owner`. */
export function readExamples(examples: Examples, owner = ''): RowSource {
  const prefix = owner && `${owner}.`;
  if (typeof examples !== 'object' || examples === null || Array.isArray(examples)) {
    throw new InputError(
      `${owner || 'The data'} must be an object such as { rows, labels }, but it is ${describeValue(examples)}.`,
    );
  }
  if (!examples.kernels) return toRowSource(examples.rows, `${prefix}rows`);
  if (!Array.isArray(examples.kernels) || examples.kernels.length === 0) {
    throw new InputError(`${prefix}kernels must be a list of one or more matrices.`);
  }
  const parts = examples.kernels.map((kernel, index) => toRowSource(kernel, `${prefix}kernels[${index}]`));
  const { rows, columns } = parts[0];
  parts.forEach((part, index) => {
    if (part.rows === rows && part.columns === columns) return;
    throw new InputError(
      `${prefix}kernels[${index}] is ${part.rows} × ${part.columns}, but ${prefix}kernels[0] is ${rows} × ${columns}. ` +
        'Give every kernel for the same rows.',
    );
  });
  return {
    rows,
    columns: columns * parts.length,
    gather: (indices) => stackColumns(parts.map((part) => part.gather(indices))),
  };
}

/** Consecutive runs of rows, each small enough to copy, given that a row takes `width` numbers. */
export function* slices(rows: number, width: number): Generator<Int32Array> {
  const height = Math.max(256, Math.floor(SLICE_ELEMENTS / Math.max(1, width)));
  for (let first = 0; first < rows; first += height) yield indexRange(first, Math.min(rows, first + height));
}

export function checkWidth(metric: Metric, source: RowSource, owner: string): void {
  const expected = metric.scaling.scale.length;
  if (source.columns === expected || source.rows === 0) return;
  const count = metric.kernels.length;
  throw new InputError(
    isPrecomputed(metric)
      ? `Each row of ${owner} has ${source.columns} kernel values, but the model needs ${count} × ${expected / count}: ` +
          'for each kernel, one row for each example and one column for each training row.'
      : `Each row of ${owner} has ${source.columns} features, but the model was trained on ${expected}. ` +
          'Give the same columns in the same order.',
  );
}

/** The rows of `source`, embedded on request. */
export function embeddedSource(metric: Metric, source: RowSource): RowSource {
  const columns = embedRows(metric, zeros(0, metric.scaling.scale.length)).columns;
  const widest = Math.max(source.columns, (metric.basis?.rows ?? 0) * metric.kernels.length);
  return {
    rows: source.rows,
    columns,
    gather(indices): DenseMatrix {
      const result = zeros(indices.length, columns);
      for (const places of slices(indices.length, widest)) {
        setBlock(result, places[0], 0, embedRows(metric, source.gather(places.map((place) => indices[place]))));
      }
      if (result.data.every(Number.isFinite)) return result;
      throw new InputError('Some rows are so far from the training data that they overflow. Check their units.');
    },
  };
}

export function gatherAll(source: RowSource): DenseMatrix {
  return source.gather(indexRange(0, source.rows));
}

export function selectSource(source: RowSource, rows: Int32Array): RowSource {
  return {
    ...source,
    rows: rows.length,
    gather: (indices) => source.gather(Int32Array.from(indices, (index) => rows[index])),
  };
}
