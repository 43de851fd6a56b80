import { type DenseMatrix, indexRange, type Random } from '@mlrank/linalg';
import { type Judge, listAt, queryOffsetOf, type Relevance, restrict } from '@mlrank/relevance';
import type { Problem } from '../problem.js';

/** A small problem of its own: some queries, and a pool of items for them to rank. */
export interface Batch {
  features: DenseMatrix;
  relevance: Relevance;
}

// With labels, each query is sure of about this many relevant items, however many classes there are.
const PARTNERS = 2;

/**
 * The pool has the queries' listed items, or partners from their classes, and is then filled at random to
 * `poolSize`. Rows that are queries are in it too, so a large batch mostly ranks its own rows.
 */
export function drawBatch(
  problem: Problem,
  relevance: Relevance,
  judge: Judge,
  queries: Int32Array,
  poolSize: number,
  random: Random,
): Batch {
  const { items, leaveOneOut } = relevance;
  const pool = new Set<number>(leaveOneOut ? queries : []);
  if (relevance.kind === 'lists') {
    for (const query of queries) {
      for (const lists of [relevance.relevant, relevance.irrelevant]) {
        for (const item of lists ? listAt(lists, query) : []) pool.add(item);
      }
    }
  } else {
    for (const query of queries) {
      const expected = (judge.relevantCount(query) * poolSize) / items;
      for (let count = expected; count < PARTNERS; count++) pool.add(judge.drawRelevant(query, random.integer));
    }
  }
  if (relevance.kind === 'labels' || !relevance.irrelevant) {
    if (poolSize >= items) for (let item = 0; item < items; item++) pool.add(item);
    while (pool.size < Math.min(poolSize, items)) pool.add(random.integer(items));
    // The first query is always left with something to rank.
    pool.add(judge.drawRelevant(queries[0], random.integer)).add(judge.drawIrrelevant(queries[0], random.integer));
  }
  const members = Int32Array.from(pool);
  if (leaveOneOut) return { features: problem.features.gather(members), relevance: restrict(relevance, members) };
  const offset = queryOffsetOf(relevance);
  return {
    features: problem.features.gather([...members, ...queries.map((query) => offset + query)]),
    relevance: restrict(relevance, members, queries),
  };
}

/** Endless batches of queries, each once in every epoch. */
export function* shuffledBatches(queries: Int32Array, size: number, random: Random): Generator<Int32Array, never> {
  const count = Math.ceil(queries.length / size);
  const order = queries.slice();
  for (;;) {
    random.shuffle(order);
    for (const index of indexRange(0, count)) {
      yield order.subarray(
        Math.floor((index * order.length) / count),
        Math.floor(((index + 1) * order.length) / count),
      );
    }
  }
}
