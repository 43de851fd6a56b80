import { type Dataset, type EvaluateOptions, type Evaluation, evaluate, type MetricModel } from '@mlrank/core';
import { indexRange } from '@mlrank/linalg';
import { createJudge, rankableQueries, readRelevance } from '@mlrank/relevance';
import { countRows, pickRows, sampleIndices } from './sample.js';
import { formatCount } from './text.js';

const MOST_PAIRS = 1e8;
const SAMPLED_QUERIES = 1000;

export interface SampledEvaluation extends Evaluation {
  /** What was ranked against what, in words. */
  description: string;
}

/** The same problem with only the chosen queries. */
function withQueries(options: EvaluateOptions, chosen: Int32Array, items: number): EvaluateOptions {
  const { corpus, queries, judgments } = options;
  const askers: Dataset = queries ?? corpus;
  const isChosen = new Set(chosen);
  if (judgments) {
    const itemIds = new Set(Array.from(corpus.ids ?? [], String));
    const leftOut = new Set(Array.from(askers.ids ?? [], String).filter((_, query) => !isChosen.has(query)));
    // Judgments that match no row stay, so that the warnings still count them all.
    const kept = judgments.filter(({ query, item }) => !(leftOut.has(String(query)) && itemIds.has(String(item))));
    return { ...options, judgments: kept };
  }
  if (askers.relevant) {
    // A query with nothing relevant is skipped, and its row stays in the corpus.
    const only = <T>(lists?: ArrayLike<T>): (T | never[])[] | undefined =>
      lists && Array.from(lists, (list, query) => (isChosen.has(query) ? list : []));
    const lists = { relevant: only(askers.relevant), grades: only(askers.grades) };
    return { ...options, [queries ? 'queries' : 'corpus']: { ...askers, ...lists } };
  }
  const others = indexRange(0, items).filter((row) => !isChosen.has(row));
  return { ...options, corpus: queries ? corpus : pickRows(corpus, others), queries: pickRows(askers, chosen) };
}

/** `evaluate`, on a sample of the queries if there are too many pairs of a query and an item. */
export function evaluateSample(model: MetricModel, options: EvaluateOptions): SampledEvaluation {
  const { corpus, queries } = options;
  const items = countRows(corpus, 'corpus');
  const askers = queries && { ...queries, count: countRows(queries, 'queries') };
  const { relevance, statedQueries } = readRelevance({ ...corpus, count: items }, askers, options);
  const rankable = rankableQueries(relevance, createJudge(relevance)).queries;
  const skipped = statedQueries - rankable.length;
  const isSampled = rankable.length > SAMPLED_QUERIES && rankable.length * items > MOST_PAIRS;
  const chosen = sampleIndices(rankable.length, SAMPLED_QUERIES).map((place) => rankable[place]);
  const asked = isSampled ? withQueries(options, chosen, items) : options;
  const scores = evaluate(model, asked);

  const ranked = queries ? items : items - (asked.queries ? chosen.length : 1);
  const description = [
    `Means over ${isSampled ? `a random ${formatCount(scores.queries)} of ` : ''}${formatCount(rankable.length)}`,
    `${rankable.length === 1 ? 'query' : 'queries'}, against ${formatCount(ranked)} ${queries ? '' : 'other '}rows.`,
    skipped > 0 && `Skipped for want of a relevant or an irrelevant item: ${formatCount(skipped)}.`,
  ]
    .filter(Boolean)
    .join(' ');
  return { ...scores, skipped, description };
}
