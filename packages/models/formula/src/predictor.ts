import { type DenseMatrix, toRows } from '@mlrank/linalg';
import { InputError, type SavedFields } from '@mlrank/validate';
import type { Design } from './design.js';
import { type Inputs, type ModelInput, type PerRow, type SavedInputs, savedInputs } from './inputs.js';
import { savedLevels } from './levels.js';
import type { Label } from './table.js';

/** The verbs and fields that the statistical models share. */
export interface Predictor {
  /** The names of the numeric inputs. */
  readonly columns: readonly string[];
  /** Present if the model was fitted with a formula. */
  readonly design?: Design;
  /** The classes, in the order of `probabilities`. Absent for regression. */
  readonly levels?: readonly Label[];
  readonly warnings: readonly string[];
  /** The model's outputs for each row. */
  predict<Input extends ModelInput>(input: Input): PerRow<Input, number[]>;
  /** One probability for each of `levels`. */
  probabilities<Input extends ModelInput>(input: Input): PerRow<Input, number[]>;
  /** The most probable level. A tie goes to the first. */
  classes<Input extends ModelInput>(input: Input): PerRow<Input, Label>;
}

/** What a predictor holds besides its own parameters. */
export interface PredictorState {
  inputs: Inputs;
  levels?: readonly Label[];
  warnings: readonly string[];
}

export interface SavedPredictor {
  inputs: SavedInputs;
  levels?: readonly Label[];
  warnings: readonly string[];
}

function checkFinite(row: number[]): number[] {
  if (row.every(Number.isFinite)) return row;
  throw new InputError('A prediction overflowed. Check that the new rows are on the scale of the training rows.');
}

/** One output is the second class's probability. Several are divided by their sum. */
function toProbabilities(outputs: number[], classCount: number): number[] {
  if (outputs.length < classCount) return [1 - outputs[0], outputs[0]];
  const sum = outputs.reduce((total, value) => total + value, 0);
  // Shares such as 7/10 stay exact.
  return Math.abs(sum - 1) < 1e-14 ? outputs : checkFinite(outputs.map((value) => value / sum));
}

function firstLargest(values: number[]): number {
  return values.reduce((best, value, j) => (value > values[best] ? j : best), 0);
}

/** Gives the shared verbs to a function from numeric inputs to outputs. */
export function createPredictor(
  { inputs, levels, warnings }: PredictorState,
  outputs: (x: DenseMatrix, offset?: DenseMatrix) => DenseMatrix,
): Predictor {
  function perRow<Input extends ModelInput, Result>(
    input: Input,
    finish: (row: number[]) => Result,
  ): PerRow<Input, Result> {
    return inputs.map(input, (x, offset) => toRows(outputs(x, offset)).map((row) => finish(checkFinite(row))));
  }
  function needLevels(): readonly Label[] {
    if (levels) return levels;
    throw new InputError('This model was fitted to numbers, so it has no classes. Use predict, or fit it to labels.');
  }
  return {
    columns: inputs.columns,
    design: inputs.design,
    levels,
    warnings,
    predict: (input) => perRow(input, (row) => row),
    probabilities(input) {
      const { length } = needLevels();
      return perRow(input, (row) => toProbabilities(row, length));
    },
    classes(input) {
      const classes = needLevels();
      return perRow(input, (row) => classes[firstLargest(row.length < classes.length ? toProbabilities(row, 2) : row)]);
    },
  };
}

export function savePredictor({ inputs, levels, warnings }: PredictorState): SavedPredictor {
  return { inputs: inputs.toJSON(), ...(levels && { levels }), warnings };
}

/** Reads the fields that `savePredictor` wrote into a model file. */
export function openPredictor(fields: SavedFields): PredictorState {
  return {
    inputs: savedInputs(fields.object('inputs')),
    levels: fields.has('levels') ? savedLevels(fields) : undefined,
    warnings: fields.texts('warnings'),
  };
}
