import { startThreads } from '@mlrank/linalg/kernels';
import { auc } from '@mlrank/loss-auc';
import { map } from '@mlrank/loss-map';
import { runTask, runTaskAsync, type Task } from '@mlrank/solver';
import { checkChoice, checkInteger, checkOptionNames, InputError } from '@mlrank/validate';
import { ASYNC_OPTIONS, type AsyncOptions, backendOf } from './cluster.js';
import type { TrainingData } from './data.js';
import type { MetricModel } from './model/metric-model.js';
import { MEASURES, type Measure } from './model/settings.js';
import { closeTraining, type Opening, openTraining } from './training/opening.js';
import { type ProblemOptions, TRAIN_OPTIONS, type TrainOptions } from './training/options.js';
import { makePlan } from './training/plan.js';
import { fitScaling } from './training/scaling.js';
import { unitOfC } from './training/useful-defaults.js';
import { canAverage, fitMembers } from './tuning/average.js';
import { fieldFor } from './tuning/candidates.js';
import { ranksWholeList } from './tuning/families.js';
import { runRace } from './tuning/race.js';
import { type Size, sizeOf } from './tuning/size.js';
import { makeFolds } from './tuning/splits.js';
import type { Entrant } from './tuning/standings.js';
import { localTrials, planOf } from './tuning/trial.js';
import { choose, isBaselineBeaten, reportOn } from './tuning/verdict.js';

export interface TuneProgress {
  stage: 'validating' | 'training';
  /** A rough share of the work done, from 0 to 1. */
  fraction: number;
}

/** Settings that are given stay fixed; `tune` chooses the rest. */
export interface TuneOptions extends Omit<TrainOptions, 'init' | 'onProgress'> {
  /** The measure to be made best. Default `map`. */
  for?: Measure;
  /** Default 5. */
  folds?: number;
  onProgress?: (progress: TuneProgress) => void;
}

const TUNE_OPTIONS: readonly string[] = ['for', 'folds', ...TRAIN_OPTIONS.filter((name) => name !== 'init')];

const RULE_OUT_IDENTITY = ['C', 'regularizer', 'lambda', 'dimensions', 'solver'] as const;

const DEFAULT_FOLDS = 5;
// Sets with fewer queries than this are split into folds twice.
const FEW_QUERIES = 400;
const VALIDATING_SHARE = 0.9;

function foldsFor({ data, queries }: Opening, size: Size, given: number | undefined, seed: number): Int32Array[] {
  const count = checkInteger('folds', given ?? Math.min(DEFAULT_FOLDS, Math.max(2, queries.length)), { min: 2 });
  if (count > queries.length) {
    throw new InputError(
      `${count} folds need at least ${count} queries to rank, but there are ${queries.length}. Use train, or fewer folds.`,
    );
  }
  return makeFolds(data, queries, count, queries.length < FEW_QUERIES && !size.isCostly ? 2 : 1, seed);
}

function* tuneTask(given: TrainingData, options: TuneOptions & AsyncOptions): Task<MetricModel> {
  const { onProgress } = options;
  const cluster = backendOf(options.cluster);
  const measure = checkChoice('for', options.for ?? 'map', MEASURES);
  const opening = openTraining(given, options);
  const { data } = opening;
  const stated: ProblemOptions = {
    loss: measure === 'auc' ? auc : map,
    ...Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined)),
  };
  const plan = makePlan(stated, data);
  const code = { losses: [plan.loss], regularizers: [plan.regularizer], kernels: plan.kernels };
  const unit =
    plan.kernels.length > 0 ? 1 : unitOfC((yield* fitScaling(data.corpus, plan.settings.scale)).totalVariance);
  const size = sizeOf(data, opening.queries.length, plan.settings);
  if (size.isCostly) startThreads(opening.threads);
  const { entrants, reserves } = fieldFor(data, size, stated, measure, unit);
  const folds = foldsFor(opening, size, options.folds, plan.settings.seed);

  let reached = 0;
  const report = (stage: TuneProgress['stage'], fraction: number): void => {
    reached = Math.max(reached, fraction);
    onProgress?.({ stage, fraction: reached });
  };
  const runner = (cluster?.openTrials ?? localTrials(opening.threads))(data, code);
  let finalists: Entrant[];
  try {
    const race = {
      folds,
      measure,
      runner,
      isHurried: size.isCostly && options.folds === undefined,
      onProgress: (share: number) => report('validating', VALIDATING_SHARE * share),
    };
    finalists = yield* runRace({ ...race, entrants });
    if (reserves.length > 0 && !isBaselineBeaten(finalists))
      finalists.push(...(yield* runRace({ ...race, entrants: reserves })));
  } finally {
    runner.close();
  }
  if (finalists[0].queries.length === 0) {
    throw new InputError(
      'There are too few rows to cross-validate: no fold leaves anything to learn from. Use train instead.',
    );
  }

  const choice = choose(finalists, {
    mayBeBaseline: plan.kernels.length === 0 && RULE_OUT_IDENTITY.every((name) => stated[name] === undefined),
    mayAverage: ({ settings }) => !ranksWholeList(measure) && canAverage(settings, data.corpus.columns),
  });
  const members = [...choice].map(([{ settings }, weight]) => ({ plan: planOf(settings, code), weight }));
  const { fitted, averaged } = yield* fitMembers(data, members, {
    workers: { threads: opening.threads, openChunks: cluster?.openChunks },
    onProgress: ({ fraction }) => report('training', VALIDATING_SHARE + (1 - VALIDATING_SHARE) * fraction),
  });
  const [leader] = choice.keys();
  const { tuning, warnings } = reportOn(
    [...entrants, ...reserves].filter(({ folds }) => folds > 0),
    finalists,
    averaged ? choice : new Map([[leader, 1]]),
    measure,
  );
  return closeTraining(opening, fitted, warnings, tuning);
}

/** Chooses the settings by cross-validation, then trains on all the data. The model's `tuning` says what was found. */
export function tune(data: TrainingData, options: TuneOptions = {}): MetricModel {
  checkOptionNames('tune', options, TUNE_OPTIONS);
  return runTask(tuneTask(data, options));
}

/** `tune`, in short slices that leave the event loop free. It gives the same model. */
export async function tuneAsync(data: TrainingData, options: TuneOptions & AsyncOptions = {}): Promise<MetricModel> {
  checkOptionNames('tuneAsync', options, [...TUNE_OPTIONS, ...ASYNC_OPTIONS]);
  return runTaskAsync(tuneTask(data, options), options.signal);
}
