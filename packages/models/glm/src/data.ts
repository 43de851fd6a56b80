import { type DenseMatrix, type MatrixLike, toMatrix, toVector } from '@mlrank/linalg';
import { InputError } from '@mlrank/validate';

export interface TrainingData {
  rows: MatrixLike;
  /** A row of targets for each row of inputs, or a flat list if there is one output. */
  targets: MatrixLike | ArrayLike<number>;
}

export interface Examples {
  readonly rows: DenseMatrix;
  readonly targets: DenseMatrix;
}

/** Checks everything about the data that does not depend on a model. */
export function readData(data: TrainingData): Examples {
  if (!data?.rows || !data.targets) {
    throw new InputError(
      `The data has no ${data?.rows ? 'targets' : 'rows'}. Give { rows, targets }; for classes, targets has a 0 or 1 for each class.`,
    );
  }
  const rows = toMatrix(data.rows);
  const given = data.targets;
  const isFlat = ArrayBuffer.isView(given) || (Array.isArray(given) && typeof given[0] !== 'object');
  const column = isFlat ? toVector(given, 'targets') : undefined;
  const targets = column ? { rows: column.length, columns: 1, data: column } : toMatrix(given as MatrixLike, 'targets');
  if (rows.data.length === 0) throw new InputError('rows is empty. Give at least one row, with at least one input.');
  if (targets.rows !== rows.rows) {
    throw new InputError(`There are ${rows.rows} rows, but targets for ${targets.rows}. Give targets for every row.`);
  }
  return { rows, targets };
}

export function checkColumns(name: string, matrix: DenseMatrix, count: number, noun: 'inputs' | 'outputs'): void {
  if (matrix.columns === count) return;
  throw new InputError(
    `${name} has ${matrix.columns} columns, but the model has ${count} ${noun}. Give one column for each, in order.`,
  );
}
