import type { Scores } from '@mlrank/evaluation';
import { type Compared, type Comparison, compareRankings, readCutoffs } from '@mlrank/evaluation/internal';
import { JUDGED_FIELDS } from '@mlrank/relevance';
import { checkOptionNames } from '@mlrank/validate';
import { baselineOf } from './baseline.js';
import { checkFeatureNames, type Rankable, type RankingData, readRankable } from './data.js';
import { contentsOf, type MetricModel } from './model/metric-model.js';
import { checkWidth } from './model/rows.js';
import { dimensionalityOf } from './model/spectrum.js';
import { placeRows } from './scoring.js';

export interface EvaluateOptions extends RankingData {
  /** The cut-off of the measures at k, or a list of them. Default: the model's k. */
  k?: number | readonly number[];
}

export const EVALUATE_OPTIONS: readonly string[] = ['corpus', 'queries', ...JUDGED_FIELDS, 'k'];

export interface MetricScores extends Scores {
  /** The fewest of W's largest eigenvalues that hold 95% of its trace. */
  dimensionality: number;
}

export interface Evaluation extends MetricScores {
  /** The same measures with the model's scaling and similarity, but no learned metric. */
  baseline: MetricScores;
  /** The gain over the baseline in each measure, query by query. */
  comparison: Comparison;
  warnings: string[];
}

/** An evaluation, with the scores of each query. */
export type DetailedEvaluation = Evaluation & Pick<Compared, 'perQuery'>;

/** `evaluate`, for options whose names are checked. `choose` may name the only queries to score. */
export function evaluateInDetail(
  model: MetricModel,
  options: EvaluateOptions,
  choose?: (data: Rankable) => Int32Array | undefined,
): DetailedEvaluation {
  const { metric, settings, featureNames, diagnostics } = contentsOf(model);
  const ks = readCutoffs(options.k ?? settings.k);
  const data = readRankable({ ...options, corpus: options.corpus });
  checkWidth(metric, data.corpus, 'the corpus');
  checkFeatureNames(featureNames, options.corpus.featureNames, 'the corpus');
  checkFeatureNames(featureNames, options.queries?.featureNames, 'the queries');
  const plain = baselineOf(metric, data.corpus);
  const { learned, baseline, comparison, perQuery } = compareRankings(
    { learned: () => placeRows(metric, data), baseline: () => placeRows(plain, data) },
    { ...data, ks, only: choose?.(data) },
  );
  const width = plain.factors.reduce((sum, { rows, columns }) => sum + (plain.diagonal ? columns : rows), 0);
  const warnings = [...data.warnings];
  if (diagnostics.status === 'zero-metric')
    warnings.push('The model is a zero metric, so it leaves the corpus in its own order. Train it again.');
  return {
    ...learned,
    dimensionality: model.dimensionality,
    baseline: { ...baseline, dimensionality: dimensionalityOf(new Array(width).fill(1)) },
    comparison,
    perQuery,
    warnings,
  };
}

/** Ranks the corpus for each query under the model, and under no learned metric, and measures and compares both. */
export function evaluate(model: MetricModel, options: EvaluateOptions): Evaluation {
  checkOptionNames('evaluate', options, EVALUATE_OPTIONS);
  const { perQuery: _perQuery, ...evaluation } = evaluateInDetail(model, options);
  return evaluation;
}
