import { indexRange } from '@mlrank/linalg';
import { createJudge, listAt, queryOffsetOf, type Relevance, rankableQueries, restrict } from '@mlrank/relevance';
import type { Pool } from '../pass/chunk.js';

/** A pool, with the row of the problem's features that each of its vectors embeds. */
export interface Batch extends Pool {
  rows: Int32Array;
}

/** Every item, and every query that has something to rank. */
export function wholeBatch(relevance: Relevance): Batch {
  const rows = indexRange(0, queryOffsetOf(relevance) + relevance.queries);
  return { rows, relevance, ...rankableQueries(relevance, createJudge(relevance)) };
}

/** Some queries of a batch with some of its items. Where rows are their own queries, the items must include them. */
export function subBatch({ relevance, rows }: Batch, items: Int32Array, queries: Int32Array): Batch {
  const offset = queryOffsetOf(relevance);
  const own = restrict(relevance, items, relevance.leaveOneOut ? undefined : queries);
  const asked = relevance.leaveOneOut ? new Set(queries) : undefined;
  const places = asked ? items : Int32Array.from([...items, ...queries.map((query) => offset + query)]);
  const rankable = rankableQueries(own, createJudge(own), (query) => !asked || asked.has(items[query]));
  return { rows: places.map((place) => rows[place]), relevance: own, ...rankable };
}

/** Some queries with all that they rank, and no other row: with shortlists, that can be far less than the corpus. */
export function withQueries(batch: Batch, queries: Int32Array = batch.queries): Batch {
  const { relevance } = batch;
  let items = indexRange(0, relevance.items);
  if (relevance.kind === 'lists' && relevance.irrelevant) {
    const isUsed = new Uint8Array(relevance.items);
    for (const query of queries) {
      if (relevance.leaveOneOut) isUsed[query] = 1;
      for (const lists of [relevance.relevant, relevance.irrelevant])
        for (const item of listAt(lists, query)) isUsed[item] = 1;
    }
    items = items.filter((item) => isUsed[item]);
  }
  return items.length === relevance.items && queries.length === relevance.queries
    ? batch
    : subBatch(batch, items, queries);
}
