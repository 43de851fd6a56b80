import { fitScaling } from '@mlrank/columns';
import { runTask } from '@mlrank/solver';
import { checkOptionNames, InputError } from '@mlrank/validate';
import type { Dataset } from './data.js';
import { plainMetric } from './model/metric.js';
import { createModel, type MetricModel } from './model/metric-model.js';
import type { Diagnostics } from './model/settings.js';
import { readFeatures, withTable } from './model/tables.js';
import type { TrainOptions } from './training/options.js';
import { makePlan } from './training/plan.js';
import { fitSchema } from './training/schema.js';

export type EuclideanOptions = Pick<TrainOptions, 'scale' | 'similarity'>;

/** The model that learns nothing: W = I on features scaled as `train` would scale them. */
export function euclidean(data: Dataset, options: EuclideanOptions = {}): MetricModel {
  checkOptionNames('euclidean', options, ['scale', 'similarity']);
  const table = withTable(data, '');
  const { schema, indicators, warnings } = fitSchema(table, '');
  const { source: corpus } = readFeatures(schema, table);
  if (data.kernels) throw new InputError('The Euclidean model needs rows of features, not precomputed kernels.');
  if (corpus.rows === 0 || corpus.columns === 0)
    throw new InputError('The data is empty. Give at least one row and one feature.');
  const { settings } = makePlan(
    { ...options, C: 0, regularizer: 'none', diagonal: true },
    { corpus, precomputed: 0, hasJudgments: false },
  );
  const scaling = runTask(fitScaling(corpus, settings.scale, indicators));
  const counts = { passes: 0, objectives: [], oracleCalls: 0, queries: 0, skipped: 0 };
  const diagnostics: Diagnostics = {
    objective: 0,
    xi: 0,
    estimated: false,
    lowerBound: null,
    status: 'converged',
    ...counts,
  };
  const { featureNames, labelColumn, idColumn, columns } = schema;
  return createModel(
    {
      ...{ featureNames, labelColumn, idColumn, columns },
      trainedOn: null,
      encoder: null,
      networkSummary: null,
      metric: plainMetric(scaling, settings.similarity),
      settings: { ...settings, loss: 'none' },
      diagnostics,
      kernelSummary: null,
      tuning: null,
    },
    warnings,
  );
}
