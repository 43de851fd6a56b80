import { pointsFor, type QueryScores, scoreQueries } from '@mlrank/evaluation/internal';
import { createRandom, type DenseMatrix, indexRange } from '@mlrank/linalg';
import { restrict } from '@mlrank/relevance';
import type { Task } from '@mlrank/solver';
import type { Rankable } from './data.js';
import type { Metric } from './model/metric.js';
import { embeddedSource, gatherAll, selectSource } from './model/rows.js';

export type Ranked = Pick<Rankable, 'corpus' | 'queries' | 'relevance'>;

/** The corpus and the queries, placed so that Euclidean distance ranks as the metric does. */
export function placeRows(
  metric: Metric,
  data: Pick<Ranked, 'corpus' | 'queries'>,
): { corpus: DenseMatrix; queries: DenseMatrix } {
  const [corpus, queries] = [data.corpus, data.queries].map(
    (source) => source && pointsFor(gatherAll(embeddedSource(metric, source)), metric.similarity),
  );
  return { corpus: corpus as DenseMatrix, queries: queries ?? (corpus as DenseMatrix) };
}

export function* scoreMetric(metric: Metric, data: Ranked, ks: number[], only?: Int32Array): Task<QueryScores> {
  return yield* scoreQueries({ ...placeRows(metric, data), relevance: data.relevance, ks, only });
}

/** Some of the items, and some of the queries. Without `queries`, the items query one another. */
export function subset(data: Ranked, items: Int32Array, queries?: Int32Array): Ranked {
  return {
    corpus: selectSource(data.corpus, items),
    queries: queries && selectSource(data.queries ?? data.corpus, queries),
    relevance: restrict(data.relevance, items, queries),
  };
}

/** At most `count` of the numbers below `total`, at random and in order. */
export function sampleBelow(total: number, count: number, seed: number): Int32Array {
  return createRandom(seed).shuffle(indexRange(0, total)).slice(0, count).sort();
}
