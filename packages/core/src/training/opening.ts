import { checkThreads } from '@mlrank/linalg/kernels';
import { createJudge, nothingToRank, rankableQueries } from '@mlrank/relevance';
import { describeValue, InputError, quote } from '@mlrank/validate';
import {
  asRankingData,
  checkDataFields,
  checkFeatureNames,
  type Rankable,
  readColumnNames,
  readRankable,
  type TrainingData,
} from '../data.js';
import type { Metric } from '../model/metric.js';
import type { ColumnNames } from '../model/metric-file.js';
import { contentsOf, createModel, type MetricModel } from '../model/metric-model.js';
import type { Tuning } from '../model/settings.js';
import { type Fitted, summarizeKernels } from './fit.js';
import { TRAIN_OPTIONS, type TrainOptions } from './options.js';

const ROUNDING = 1e-9;

/** What `train` and `tune` both begin with. */
export interface Opening {
  data: Rankable;
  names: ColumnNames;
  /** The queries that have something to rank. */
  queries: Int32Array;
  threads: number;
  init?: Metric;
  started: number;
}

export function openTraining(
  given: TrainingData,
  options: Pick<TrainOptions, 'threads' | 'init'> & { onProgress?: unknown },
): Opening {
  const started = performance.now();
  const threads = checkThreads(options.threads);
  if (options.onProgress !== undefined && typeof options.onProgress !== 'function') {
    throw new InputError(`onProgress must be a function, but it is ${describeValue(options.onProgress)}.`);
  }
  checkDataFields(given, TRAIN_OPTIONS);
  const data = readRankable(given);
  const { corpus, queries: separate } = asRankingData(given);
  const names = readColumnNames(corpus, data.corpus.columns);
  checkFeatureNames(names.featureNames, separate?.featureNames, 'the queries');
  const { queries } = rankableQueries(data.relevance, createJudge(data.relevance));
  if (queries.length === 0) throw nothingToRank(data.relevance);
  const init = options.init === undefined ? undefined : contentsOf(options.init, 'init');
  if (init) checkFeatureNames(init.featureNames, corpus.featureNames, 'the training data');
  return { data, names, queries, threads, init: init?.metric, started };
}

function statusWarning({ solution, plan: { settings } }: Fitted): string | false {
  const { C, shortlist, lambda, maxPasses } = settings;
  if (solution.status === 'pass-limit')
    return `Training reached its limit on passes, ${maxPasses}, before it converged. Raise the limit, or go on from this model.`;
  if (solution.status === 'stopped')
    return 'Training was stopped early, and this is the best model so far. Go on from it with init.';
  const cures = [
    'Raise C',
    lambda && 'lower lambda',
    shortlist ? 'shorten the shortlists' : 'use shortlists such as 10,100',
  ];
  return (
    solution.status === 'zero-metric' &&
    `With C = ${C} the best metric for the ${settings.loss} loss is W = 0, under which every distance is 0. ` +
      `${cures.filter(Boolean).join(', or ')}; or let tune choose.`
  );
}

/** The model, with its diagnostics and everything that its user should be told. */
export function closeTraining(
  opening: Opening,
  fitted: Fitted,
  notes: string[],
  tuning: Tuning | null = null,
): MetricModel {
  const { data, names, queries, started } = opening;
  const { objective, xi, estimated, lowerBound, status, passes, objectives, oracleCalls, oracleSeconds } =
    fitted.solution;
  const { perfectLoss } = fitted.solution;
  const skipped = data.statedQueries - queries.length;
  const warnings = [
    ...data.warnings,
    skipped > 0 &&
      `${skipped} of ${data.statedQueries} queries lack a relevant or an irrelevant item, and were skipped.`,
    ...notes,
    Math.abs(perfectLoss) > ROUNDING &&
      `The loss ${quote(fitted.plan.loss.name)} gives a perfect ranking ${perfectLoss.toPrecision(3)}, not 0, so the slack and ` +
        'objective are shifted by that, and queries may weigh unequally. If that is not meant, set normalize: true.',
    statusWarning(fitted),
  ].filter((warning) => warning !== false);
  const kernelSummary = summarizeKernels(data, fitted);
  const counts = { passes, objectives, oracleCalls, queries: queries.length, skipped };
  const seconds = (performance.now() - started) / 1000;
  const diagnostics = { objective, xi, estimated, lowerBound, status, ...counts, seconds, oracleSeconds };
  return createModel(
    { ...names, metric: fitted.metric, kernelSummary, settings: fitted.plan.settings, diagnostics, tuning },
    warnings,
  );
}
