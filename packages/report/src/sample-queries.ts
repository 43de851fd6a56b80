import type { EvaluateOptions, Evaluation, MetricModel } from '@mlrank/core';
import { type DetailedEvaluation, evaluateInDetail, type Rankable } from '@mlrank/core/internal';
import { createJudge, rankableQueries } from '@mlrank/relevance';
import { countRows, sampleIndices } from './sample.js';
import { formatCount } from './text.js';

const MOST_PAIRS = 1e8;
const SAMPLED_QUERIES = 1000;

export interface SampledEvaluation extends Evaluation, Pick<DetailedEvaluation, 'data'> {
  /** What was ranked against what, in words. */
  description: string;
}

export interface QuerySample {
  /** The queries to score, or undefined for all. */
  only?: Int32Array;
  /** The stated queries that have nothing to rank. */
  skipped: number;
  description: string;
}

/** All the queries, or a sample of them if there are too many pairs of a query and an item. */
export function sampleQueries({
  relevance,
  statedQueries,
}: Pick<Rankable, 'relevance' | 'statedQueries'>): QuerySample {
  const { items, leaveOneOut } = relevance;
  const rankable = rankableQueries(relevance, createJudge(relevance)).queries;
  const skipped = statedQueries - rankable.length;
  const isSampled = rankable.length > SAMPLED_QUERIES && rankable.length * items > MOST_PAIRS;
  const description = [
    `Means over ${isSampled ? `a random ${formatCount(SAMPLED_QUERIES)} of ` : ''}${formatCount(rankable.length)}`,
    `${rankable.length === 1 ? 'query' : 'queries'}, against`,
    leaveOneOut ? `${formatCount(items - 1)} other rows.` : `${formatCount(items)} rows.`,
    skipped > 0 && `Skipped for want of a relevant or an irrelevant item: ${formatCount(skipped)}.`,
  ]
    .filter(Boolean)
    .join(' ');
  const only = isSampled ? sampleIndices(rankable.length, SAMPLED_QUERIES).map((place) => rankable[place]) : undefined;
  return { only, skipped, description };
}

/** Runs an evaluation on the queries that `sampleQueries` chooses. */
export function onSample<Scores extends DetailedEvaluation>(
  options: EvaluateOptions,
  evaluate: (choose: (data: Rankable) => Int32Array | undefined) => Scores,
): Scores & SampledEvaluation {
  countRows(options.corpus, 'corpus');
  if (options.queries) countRows(options.queries, 'queries');
  let sample: QuerySample = { skipped: 0, description: '' };
  const scores = evaluate((data) => {
    sample = sampleQueries(data);
    return sample.only;
  });
  return { ...scores, skipped: sample.skipped, description: sample.description };
}

export const evaluateSample = (model: MetricModel, options: EvaluateOptions): SampledEvaluation & DetailedEvaluation =>
  onSample(options, (choose) => evaluateInDetail(model, options, choose));
