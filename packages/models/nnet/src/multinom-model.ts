import type { Predictor } from '@mlrank/formula';
import {
  createPredictor,
  openPredictor,
  type PredictorState,
  type SavedPredictor,
  savePredictor,
} from '@mlrank/formula/internal';
import { type DenseMatrix, selectColumns, setBlock, toMatrix, zeros } from '@mlrank/linalg';
import { InputError, type ModelHeader, modelHeader, openModelFile } from '@mlrank/validate';
import { type Network, Pass } from './network.js';
import { openSummary, type TrainingSummary } from './train.js';

export interface MultinomEstimates extends TrainingSummary {
  /** One row for each level after the first, and one column for each of `columns`. */
  readonly coefficients: number[][];
  /** In the shape of `coefficients`, if `hess` was set. */
  readonly standardErrors?: number[][];
  /** −2 · log-likelihood, without the decay. */
  readonly deviance: number;
  readonly edf: number;
  /** Whether `predict` gives the one column P(second level), as it does for a factor with two levels. */
  readonly binary: boolean;
}

interface SavedMultinom extends ModelHeader<'multinom'>, SavedPredictor, MultinomEstimates {}

export interface MultinomModel extends Predictor, MultinomEstimates {
  /** The names of the coefficients, the intercept included. */
  readonly columns: readonly string[];
  readonly AIC: number;
  toJSON(): SavedMultinom;
}

export function coefficientNames({ design, columns }: PredictorState['inputs']): readonly string[] {
  return design?.columns ?? ['(Intercept)', ...columns];
}

/** The network whose output weights are the coefficients. The first class's, and an absent intercept, stay 0. */
export function linearNetwork(inputs: number, classes: number, censored = false): Network {
  return { inputs, hidden: 0, outputs: classes, skip: true, output: censored ? 'censored' : 'softmax' };
}

/** Gives an offset one column for each class. */
export function classOffsets(offset: DenseMatrix | undefined, classes: number): DenseMatrix | undefined {
  if (!offset || offset.columns === classes) return offset;
  if (offset.columns !== 1 || classes !== 2) {
    throw new InputError(
      `The offset has ${offset.columns} columns, but there are ${classes} classes. Give one for each, ` +
        'as in offset(cbind(a, b, c)).',
    );
  }
  const widened = zeros(offset.rows, 2);
  setBlock(widened, 0, 1, offset);
  return widened;
}

export function createMultinom(state: PredictorState, estimates: MultinomEstimates): MultinomModel {
  const { coefficients, binary, deviance, edf } = estimates;
  const classes = coefficients.length + 1;
  const wts = zeros(classes, 1 + state.inputs.columns.length);
  setBlock(wts, 1, wts.columns - coefficients[0].length, toMatrix(coefficients));
  const predictor = createPredictor(state, (x, offset) => {
    const y = new Pass(linearNetwork(x.columns, classes), x, classOffsets(offset, classes)).forward(wts.data);
    return binary ? selectColumns(y, [1]) : y;
  });
  return {
    ...predictor,
    ...estimates,
    columns: coefficientNames(state.inputs),
    AIC: deviance + 2 * edf,
    toJSON: () => ({ ...modelHeader('multinom', 1), ...savePredictor(state), ...estimates }),
  };
}

/** Opens a model from JSON text or from the parsed object. */
export function loadMultinom(saved: unknown): MultinomModel {
  const fields = openModelFile(saved, 'multinom', 1);
  const state = openPredictor(fields);
  const rows = (state.levels?.length ?? 0) - 1;
  if (rows < 1) fields.refuse('levels', 'two or more labels');
  const columns = coefficientNames(state.inputs).length;
  const binary = fields.boolean('binary');
  if (binary && rows > 1) fields.refuse('binary', 'false with more than two levels');
  return createMultinom(state, {
    coefficients: fields.matrix('coefficients', rows, columns),
    ...(fields.has('standardErrors') && { standardErrors: fields.matrix('standardErrors', rows, columns) }),
    deviance: fields.number('deviance'),
    edf: fields.count('edf'),
    binary,
    ...openSummary(fields),
  });
}
