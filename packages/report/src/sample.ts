import type { Dataset, MatrixLike } from '@mlrank/core';
import { isTable, withTable } from '@mlrank/core/internal';
import { createRandom, indexRange, toRowSource } from '@mlrank/linalg';
import { pickRows as pickFloatRows } from '@mlrank/linalg/kernels';
import { describeValue, InputError } from '@mlrank/validate';

/** At most `count` of the numbers below `total`, in order. The same arguments give the same sample. */
export function sampleIndices(total: number, count: number): Int32Array {
  return createRandom(0).shuffle(indexRange(0, total)).slice(0, count).sort();
}

/** Checks all of the data, so that a fault is named by its own row and not by its place in a sample. */
export function countRows(data: Dataset, name: string): number {
  if (typeof data !== 'object' || data === null || Array.isArray(data)) {
    throw new InputError(`${name} must be an object such as { rows, labels }, but it is ${describeValue(data)}.`);
  }
  const { rows } = withTable(data, name);
  const counts = Array.isArray(data.kernels)
    ? data.kernels.map((kernel, at) => toRowSource(kernel, `${name}.kernels[${at}]`).rows)
    : [isTable(rows) ? rows.rows : toRowSource(rows as MatrixLike, `${name}.rows`).rows];
  if (!counts[0]) throw new InputError(`${name} is empty. Give at least one row.`);
  if (counts.some((count) => count !== counts[0])) {
    throw new InputError(`${name}.kernels have ${counts.join(', ')} rows. Give every kernel for the same rows.`);
  }
  if (data.labels && data.labels.length !== counts[0]) {
    throw new InputError(`${name} has ${counts[0]} rows but ${data.labels.length} labels. Give one for each row.`);
  }
  return counts[0];
}

function pickFromMatrix(matrix: MatrixLike, rows: ArrayLike<number>): MatrixLike {
  if (!('columns' in matrix)) return Array.from(rows, (row) => matrix[row]);
  if (isTable(matrix)) return { ...matrix, ...pickFloatRows(matrix, rows) };
  if ('get' in matrix) return toRowSource(matrix).gather(rows);
  return Array.from(rows, (row) => matrix.data.subarray(row * matrix.columns, (row + 1) * matrix.columns));
}

/** Some rows, with their labels and ids. They share the memory of the data where they can. */
export function pickRows(data: Dataset, rows: ArrayLike<number>): Dataset {
  const { featureNames, labelColumn, idColumn, name, notes } = data;
  const pick = <T>(values?: ArrayLike<T>): T[] | undefined => values && Array.from(rows, (row) => values[row]);
  const examples = data.kernels
    ? { kernels: data.kernels.map((kernel) => pickFromMatrix(kernel, rows)) }
    : { rows: pickFromMatrix(data.rows as MatrixLike, rows) };
  return {
    ...examples,
    labels: pick(data.labels),
    ids: pick(data.ids),
    lines: pick(data.lines),
    featureNames,
    labelColumn,
    idColumn,
    name,
    notes,
  };
}
