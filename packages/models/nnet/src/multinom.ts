import type { DataOptions, ModelData, Table } from '@mlrank/formula';
import { readTrainingData, responseMatrix } from '@mlrank/formula/internal';
import { type DenseMatrix, indexRange, rowOf, scaleInPlace, selectColumns, selectRows, toRows } from '@mlrank/linalg';
import { checkBoolean, checkInteger, InputError } from '@mlrank/validate';
import { Criterion } from './criterion.js';
import { columnRank, looksSeparated, standardErrors } from './inference.js';
import { mergeRows } from './merge-rows.js';
import { classOffsets, coefficientNames, createMultinom, linearNetwork, type MultinomModel } from './multinom-model.js';
import { weightCount, withBias } from './network.js';
import { checkTargets, dropEmptyLevels, type FittedRows, fittedRows } from './targets.js';
import { checkWeightCount, decayOfEach, TRAINING_OPTIONS, type TrainingOptions, train } from './train.js';

export interface MultinomOptions extends DataOptions, TrainingOptions {
  /** The response's columns mark each row's possible classes, instead of counting them. */
  censored?: boolean;
  /** For speed, 1 and 2 merge equal rows, and 3 merges rows with equal inputs. No result changes. */
  summ?: 0 | 1 | 2 | 3;
  /** Keep the table in the result. */
  model?: boolean;
}

export interface MultinomFit extends MultinomModel, FittedRows {
  /** Of deviance / 2, class by class, if `hess` was set. */
  readonly hessian?: number[][];
  /** The table, if `model` was set. */
  readonly model?: Table;
}

const NEEDS = {
  owner: 'fitMultinom',
  options: [...TRAINING_OPTIONS, 'censored', 'summ', 'model'],
  classes: true,
  offset: true,
};

function shares(counts: DenseMatrix): DenseMatrix {
  const result = { ...counts, data: counts.data.slice() };
  for (let i = 0; i < result.rows; i++) {
    const row = rowOf(result, i);
    scaleInPlace(row, 1 / row.reduce((sum, count) => sum + count, 0));
  }
  return result;
}

/** Fits a multinomial log-linear model, as R's multinom does. Rows without a formula get an intercept. */
export function fitMultinom(data: ModelData, options: MultinomOptions = {}): MultinomFit {
  const training = dropEmptyLevels(readTrainingData(data, options, NEEDS));
  const { x, response, weights, inputs, keptRows } = training;
  const [censored, hess, keepsTable] = (['censored', 'hess', 'model'] as const).map((name) =>
    checkBoolean(name, options[name] ?? false),
  );
  const summ = checkInteger('summ', options.summ ?? 0, { min: 0, max: 3 });
  const targets = responseMatrix(response);
  const classes = targets.columns;
  const network = linearNetwork(x.columns, classes, censored);
  checkTargets(targets, network.output, keptRows, true);
  const columns = coefficientNames(inputs).length;
  if (columns === 0) throw new InputError('The formula has no terms and no intercept, so there is nothing to fit.');
  checkWeightCount((classes - 1) * columns, options);

  const width = 1 + x.columns;
  const free = Array.from(indexRange(width, classes * width)).filter((index) => columns === width || index % width > 0);
  const decay = new Float64Array(weightCount(network));
  for (const [i, value] of decayOfEach(options, free.length).entries()) decay[free[i]] = value;
  const examples = { x, targets, weights, offset: classOffsets(training.offset, classes) };
  const criterion = new Criterion(network, summ === 0 ? examples : mergeRows(examples, summ === 3 && !censored));
  const { wts, summary, warnings } = train(criterion, new Float64Array(decay.length), free, decay, options);

  const deviance = 2 * criterion.loss(wts);
  const outputs = (summ === 0 ? criterion : new Criterion(network, examples)).outputs(wts);
  const design = columns === width ? withBias(x) : x;
  const rank = columnRank(design);
  const edf = (classes - 1) * rank;
  if (rank < columns) {
    warnings.push(
      `The design has ${columns} columns but rank ${rank}: some are constant or collinear, ` +
        'so the coefficients are not unique. Remove the redundant terms.',
    );
  }
  if (!decay.some(Boolean) && looksSeparated(design, rank, outputs, targets)) {
    warnings.push(
      'Some fitted probabilities tend to 0 or 1. If the classes are separable, no finite fit is best: add decay.',
    );
  }

  const hessian = hess ? selectColumns(selectRows(criterion.hessian(wts), free), free) : undefined;
  const byClass = (values: number[]): number[][] =>
    toRows({ rows: classes - 1, columns, data: Float64Array.from(values) });
  const binary = response.type === 'factor' && classes === 2;
  const shown = (matrix: DenseMatrix): DenseMatrix => (binary ? selectColumns(matrix, [1]) : matrix);
  const levels = response.type === 'factor' ? response.levels : response.names;
  const model = createMultinom(
    { inputs, levels, warnings: [...training.warnings, ...warnings] },
    {
      coefficients: byClass(free.map((index) => wts[index])),
      ...(hessian && { standardErrors: byClass(standardErrors(hessian, edf)) }),
      deviance,
      edf,
      binary,
      ...summary,
    },
  );
  return {
    ...model,
    ...fittedRows(keptRows, shown(response.type === 'factor' ? targets : shares(targets)), shown(outputs)),
    ...(hessian && { hessian: toRows(hessian) }),
    ...(keepsTable && 'table' in data && { model: data.table }),
  };
}
