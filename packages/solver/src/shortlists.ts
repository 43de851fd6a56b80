import { type DenseMatrix, rowRange } from '@mlrank/linalg';
import { Ranker } from '@mlrank/linalg/kernels';
import { createJudge, packLists, queryOffsetOf, type Relevance, rankableQueries } from '@mlrank/relevance';
import { assemble } from './factor.js';
import type { Shortlist } from './fit.js';
import { embed } from './pass/embedding.js';
import type { Factor, Problem } from './problem.js';
import type { Task } from './task.js';

/** Each query's nearest relevant and irrelevant items under a factor, or under the plain metric without one. */
export function* findShortlists(
  problem: Problem,
  features: DenseMatrix,
  sizes: Shortlist,
  factor?: Factor,
): Task<Relevance> {
  const { relevance } = problem;
  const { points } = embed(
    { features, temperature: problem.cosine ? 1 : null, singlePrecision: false },
    factor
      ? { factor: assemble(factor), diagonal: factor.diagonal }
      : {
          factor: { rows: 1, columns: features.columns, data: new Float64Array(features.columns).fill(1) },
          diagonal: true,
        },
  );
  const judge = createJudge(relevance);
  const none = new Int32Array(0);
  const relevant: Int32Array[] = new Array(relevance.queries).fill(none);
  const irrelevant = relevant.slice();
  const ranker = new Ranker(rowRange(points, 0, relevance.items));
  const nearest = (first: number, count: number, limit: number): Int32Array => {
    ranker.rank(first, count, limit);
    return ranker.items.slice(0, Math.min(count, limit));
  };
  try {
    const askers = rowRange(points, queryOffsetOf(relevance), points.rows);
    for (const query of ranker.scan(askers, rankableQueries(relevance, judge).queries)) {
      judge.list(query, ranker.candidates);
      relevant[query] = nearest(0, judge.relevantCount(query), sizes.relevant);
      irrelevant[query] = nearest(judge.relevantCount(query), judge.irrelevantCount(query), sizes.irrelevant);
      if (query % 16 === 0) yield;
    }
  } finally {
    ranker.close();
  }
  const { queries, items, leaveOneOut } = relevance;
  return {
    kind: 'lists',
    queries,
    items,
    leaveOneOut,
    relevant: packLists(relevant),
    irrelevant: packLists(irrelevant),
  };
}
