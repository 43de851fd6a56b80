import type { Scores } from '@mlrank/evaluation';
import { meanScores, readCutoffs } from '@mlrank/evaluation/internal';
import { checkOptionNames } from '@mlrank/validate';
import { baselineOf } from './baseline.js';
import { checkFeatureNames, type RankingData, readRankable } from './data.js';
import type { Metric } from './model/metric.js';
import { contentsOf, type MetricModel } from './model/metric-model.js';
import { checkWidth } from './model/rows.js';
import { dimensionalityOf } from './model/spectrum.js';
import { placeRows } from './scoring.js';

export interface EvaluateOptions extends RankingData {
  /** The cut-off of kNN, Prec@k and NDCG, or a list of them. Default: the model's k. */
  k?: number | readonly number[];
}

export interface MetricScores extends Scores {
  /** The fewest of W's largest eigenvalues that hold 95% of its trace. */
  dimensionality: number;
}

export interface Evaluation extends MetricScores {
  /** The same measures with the model's scaling and similarity, but no learned metric. */
  baseline: MetricScores;
  warnings: string[];
}

/** Ranks the corpus for each query under the model, and under no learned metric, and measures both. */
export function evaluate(model: MetricModel, options: EvaluateOptions): Evaluation {
  const { metric, settings, featureNames, diagnostics } = contentsOf(model);
  checkOptionNames('evaluate', options, ['corpus', 'queries', 'judgments', 'unjudged', 'k']);
  const ks = readCutoffs(options.k ?? settings.k);
  const data = readRankable({ ...options, corpus: options.corpus });
  checkWidth(metric, data.corpus, 'the corpus');
  checkFeatureNames(featureNames, options.corpus.featureNames, 'the corpus');
  checkFeatureNames(featureNames, options.queries?.featureNames, 'the queries');
  const score = (under: Metric): Scores =>
    meanScores({ ...placeRows(under, data), relevance: data.relevance, ks }, data.statedQueries);
  const plain = baselineOf(metric, data.corpus);
  const width = plain.factors.reduce((sum, { rows, columns }) => sum + (plain.diagonal ? columns : rows), 0);
  const warnings = [...data.warnings];
  if (diagnostics.status === 'zero-metric')
    warnings.push('The model is a zero metric, so it leaves the corpus in its own order. Train it again.');
  return {
    ...score(metric),
    dimensionality: model.dimensionality,
    baseline: { ...score(plain), dimensionality: dimensionalityOf(new Array(width).fill(1)) },
    warnings,
  };
}
