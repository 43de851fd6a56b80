import { type Placed, pointsFor, type QueryScores, scoreQueries } from '@mlrank/evaluation/internal';
import {
  columnMeans,
  createRandom,
  type DenseMatrix,
  dot,
  indexRange,
  scaleInPlace,
  shiftColumns,
} from '@mlrank/linalg';
import type { FloatMatrix } from '@mlrank/linalg/kernels';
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

// From this many multiply-adds, ranking in 32 bits saves time that matters.
const MANY_PRODUCTS = 5e7;

/** The points in 32 bits: moved to their mean and scaled to a size of about 1, so that the fewest digits are lost. */
function roughly({ corpus, queries }: ReturnType<typeof placeRows>): Placed {
  const mean = columnMeans(corpus);
  const parts = [...new Set([corpus, queries])];
  for (const part of parts) shiftColumns(part, mean);
  const size = Math.sqrt(parts.reduce((sum, { data }) => sum + dot(data, data), 0) / corpus.rows) || 1;
  for (const part of parts) scaleInPlace(part.data, 1 / size);
  const narrow = (part: DenseMatrix): FloatMatrix => ({ ...part, data: new Float32Array(part.data) });
  return { corpus: narrow(corpus), queries: narrow(queries) };
}

/** Scores by which to compare metrics. On large data, near ties may fall otherwise than in `evaluate`. */
export function* scoreMetric(metric: Metric, data: Ranked, ks: number[], only: Int32Array): Task<QueryScores> {
  const points = placeRows(metric, data);
  const isLarge = only.length * points.corpus.data.length > MANY_PRODUCTS;
  return yield* scoreQueries({ ...(isLarge ? roughly(points) : points), relevance: data.relevance, ks, only });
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
