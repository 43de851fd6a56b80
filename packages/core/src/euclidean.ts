import { runTask } from '@mlrank/solver';
import { checkOptionNames, InputError } from '@mlrank/validate';
import { type Dataset, readColumnNames } from './data.js';
import { plainMetric } from './model/metric.js';
import { createModel, type MetricModel } from './model/metric-model.js';
import { readExamples } from './model/rows.js';
import type { Diagnostics } from './model/settings.js';
import type { TrainOptions } from './training/options.js';
import { makePlan } from './training/plan.js';
import { fitScaling } from './training/scaling.js';

export type EuclideanOptions = Pick<TrainOptions, 'scale' | 'similarity'>;

/** The model that learns nothing: W = I on features scaled as `train` would scale them. */
export function euclidean(data: Dataset, options: EuclideanOptions = {}): MetricModel {
  checkOptionNames('euclidean', options, ['scale', 'similarity']);
  const corpus = readExamples(data);
  if (data.kernels) throw new InputError('The Euclidean model needs rows of features, not precomputed kernels.');
  if (corpus.rows === 0 || corpus.columns === 0)
    throw new InputError('The data is empty. Give at least one row and one feature.');
  const { settings } = makePlan(
    { ...options, C: 0, regularizer: 'none', diagonal: true },
    { corpus, precomputed: 0, hasJudgments: false },
  );
  const scaling = runTask(fitScaling(corpus, settings.scale));
  const counts = { passes: 0, objectives: [], oracleCalls: 0, queries: 0, skipped: 0 };
  const diagnostics: Diagnostics = {
    objective: 0,
    xi: 0,
    estimated: false,
    lowerBound: null,
    status: 'converged',
    ...counts,
  };
  return createModel({
    ...readColumnNames(data, corpus.columns),
    metric: plainMetric(scaling, settings.similarity),
    settings: { ...settings, loss: 'none' },
    diagnostics,
    kernelSummary: null,
    tuning: null,
  });
}
