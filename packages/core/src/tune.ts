import { auc } from '@mlrank/loss-auc';
import { map as mapLoss } from '@mlrank/loss-map';
import { runTask, runTaskAsync, type Task } from '@mlrank/solver';
import { checkChoice, checkInteger, checkOptionNames, InputError } from '@mlrank/validate';
import { ASYNC_OPTIONS, type AsyncOptions } from './cluster.js';
import type { TrainingData } from './data.js';
import type { MetricModel } from './model/metric-model.js';
import { MEASURES, type Measure } from './model/settings.js';
import { buildFeatureMap } from './training/feature-map.js';
import { fitPlan } from './training/fit.js';
import { closeTraining, openTraining } from './training/opening.js';
import { TRAIN_OPTIONS, type TrainOptions } from './training/options.js';
import { makePlan } from './training/plan.js';
import { candidatesFor } from './tuning/candidates.js';
import { runRace } from './tuning/race.js';
import { makeFolds } from './tuning/splits.js';
import { crossFittedGain, Entrant, ranked } from './tuning/standings.js';
import { localTrials, planOf } from './tuning/trial.js';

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

function* tuning(given: TrainingData, options: TuneOptions & AsyncOptions): Task<MetricModel> {
  const measure = checkChoice('for', options.for ?? 'map', MEASURES);
  const opening = openTraining(given, { ...options, onProgress: undefined });
  const { data } = opening;
  const stated = {
    loss: measure === 'auc' ? auc : mapLoss,
    ...Object.fromEntries(Object.entries(options).filter(([, v]) => v !== undefined)),
  };
  const plan = makePlan(stated, data);
  const code = { losses: [plan.loss], regularizers: [plan.regularizer], kernels: plan.kernels };
  const baseline = new Entrant('baseline', plan.settings, true);
  const entrants = [baseline, ...candidatesFor(data, stated, measure, 1)];
  const folds = makeFolds(
    data,
    opening.queries,
    checkInteger('folds', options.folds ?? 5, { min: 2 }),
    1,
    plan.settings.seed,
  );
  const runner = (options.cluster?.openTrials ?? localTrials(opening.runner))(data, code);
  const finalists = yield* runRace({
    entrants,
    folds,
    measure,
    runner,
    onProgress: (done, all) => options.onProgress?.({ stage: 'validating', fraction: done / all }),
  });
  runner.close();
  const [best] = ranked(finalists.slice(1), baseline.queries);
  const gain = crossFittedGain(finalists, baseline);
  const final = planOf(best.settings, code);
  const fitted = yield* fitPlan(data, yield* buildFeatureMap(data, final), final, { runner: opening.runner });
  if (!fitted) throw new InputError('');
  return closeTraining(opening, fitted, [], {
    measure,
    folds: folds.length,
    candidates: entrants.map((e) => ({
      name: e.name,
      score: e.estimate('score').mean,
      standardError: e.estimate('score').standardError,
      folds: e.folds,
      weight: Number(e === best),
    })),
    baseline: baseline.estimate('score').mean,
    gain: gain.mean,
    gainError: gain.standardError,
    beatsBaseline: gain.mean > 0,
  });
}

/** Chooses the settings by cross-validation, then trains on all the data. The model's `tuning` says what was found. */
export function tune(data: TrainingData, options: TuneOptions = {}): MetricModel {
  checkOptionNames('tune', options, TUNE_OPTIONS);
  return runTask(tuning(data, options));
}

/** `tune`, in short slices that leave the event loop free. It gives the same model. */
export async function tuneAsync(data: TrainingData, options: TuneOptions & AsyncOptions = {}): Promise<MetricModel> {
  checkOptionNames('tuneAsync', options, [...TUNE_OPTIONS, ...ASYNC_OPTIONS]);
  return runTaskAsync(tuning(data, options), options.signal);
}
