import type { TrainingData } from '@mlrank/formula/internal';
import { type DenseMatrix, toRows } from '@mlrank/linalg';
import { describeValue, InputError } from '@mlrank/validate';
import type { OutputMode } from './output-layer.js';

/** Removes the classes that no row has. */
export function dropEmptyLevels(training: TrainingData): TrainingData {
  const { response } = training;
  if (response.type === 'numeric') return training;
  const seen = new Set(response.indices);
  const levels = response.levels.filter((_, level) => seen.has(level));
  if (levels.length < 2) {
    throw new InputError(`Every row has the class ${describeValue(levels[0])}. Give rows of two or more classes.`);
  }
  const empty = response.levels.filter((_, level) => !seen.has(level));
  if (empty.length === 0) return training;
  const places = response.levels.map((level) => levels.indexOf(level));
  return {
    ...training,
    response: { type: 'factor', levels, indices: response.indices.map((level) => places[level]) },
    warnings: [...training.warnings, `Dropped the classes that no row has: ${empty.map(describeValue).join(', ')}.`],
  };
}

/** Refuses targets for which the loss has no meaning. With `needsClass`, that includes a row of zeros. */
export function checkTargets(targets: DenseMatrix, output: OutputMode, keptRows: number[], needsClass: boolean): void {
  if (output === 'linout' || output === 'logistic') return;
  const { rows, columns, data } = targets;
  if (output !== 'entropy' && columns < 2) {
    throw new InputError(
      `${output} needs a target column for each of two or more classes, but there is one. Give labels instead.`,
    );
  }
  const largest = output === 'entropy' ? 1 : Infinity;
  const place = (i: number): string => `row ${keptRows[i] + 1} (counting from 1)`;
  for (let i = 0; i < rows; i++) {
    let sum = 0;
    for (let at = i * columns; at < (i + 1) * columns; at++) {
      sum += data[at];
      if (data[at] >= 0 && data[at] <= largest) continue;
      throw new InputError(
        `${output} needs targets ${output === 'entropy' ? 'from 0 to 1' : 'of 0 or more'}, ` +
          `but ${place(i)} has ${data[at]}.`,
      );
    }
    if (sum === 0 && needsClass) {
      throw new InputError(`The response is all zeros in ${place(i)}, so the row has no class. Drop the row.`);
    }
  }
}

export interface FittedRows {
  /** The index in the data of each row of `fitted` and `residuals`. */
  readonly keptRows: number[];
  readonly fitted: number[][];
  readonly residuals: number[][];
}

export function fittedRows(keptRows: number[], targets: DenseMatrix, outputs: DenseMatrix): FittedRows {
  const residuals = { ...outputs, data: outputs.data.map((y, at) => targets.data[at] - y) };
  return { keptRows, fitted: toRows(outputs), residuals: toRows(residuals) };
}
