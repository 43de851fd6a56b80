import { indexRange } from '@mlrank/linalg';
import type { FloatMatrix, Task } from '@mlrank/linalg/kernels';
import { blank } from '@mlrank/linalg/kernels';
import type { Loss } from '@mlrank/plugin';
import {
  createJudge,
  type IndexLists,
  type ListRelevance,
  listAt,
  type Relevance,
  rankableQueries,
} from '@mlrank/relevance';
import { Pass } from '@mlrank/solver';

/** How a pass is run. */
export interface Engine {
  loss: Loss;
  k: number;
  threads: number;
}

/** A pass over [documents; queries]. With `keepsIndex`, the documents' lengths count in their scores. */
export function openPass(relevance: Relevance, temperature: number, keepsIndex: boolean, engine: Engine): Pass {
  const pool = { relevance, ...rankableQueries(relevance, createJudge(relevance)) };
  const data = { pools: [pool], k: engine.k, temperature, keepsItemLengths: keepsIndex };
  return new Pass(data, engine.loss, { threads: engine.threads });
}

/** [top; bottom] */
export function stack(
  top: FloatMatrix,
  bottom: FloatMatrix,
  into = blank(top.rows + bottom.rows, top.columns),
): FloatMatrix {
  into.data.set(top.data);
  into.data.set(bottom.data, top.data.length);
  return into;
}

export type Shortlisted = ListRelevance & { irrelevant: IndexLists };

/** The relevance with only each query's `count` best irrelevant documents by cosine, in no order. */
export function* shortlist(
  relevance: ListRelevance,
  documents: FloatMatrix,
  queries: FloatMatrix,
  count: number,
  engine: Engine,
): Task<Shortlisted> {
  const pass = openPass(relevance, 1, false, engine);
  try {
    const vectors = pass.team.matrix('vectors', Float32Array, documents.rows + queries.rows, documents.columns);
    const lists = yield* pass.shortlists(stack(documents, queries, vectors), { relevant: 1, irrelevant: count });
    return { ...relevance, irrelevant: (lists as Shortlisted).irrelevant };
  } finally {
    pass.close();
  }
}

/** The numbers below `count` that occur in any of the lists, in order. */
export function occurring(count: number, ...lists: (Int32Array | undefined)[]): Int32Array {
  const seen = new Uint8Array(count);
  for (const list of lists) for (const value of list ?? []) seen[value] = 1;
  return indexRange(0, count).filter((value) => seen[value]);
}

/** The place of each number below `count` in `chosen`, or −1. */
export function placesOf(chosen: Int32Array, count: number): Int32Array {
  const places = new Int32Array(count).fill(-1);
  chosen.forEach((value, place) => {
    places[value] = place;
  });
  return places;
}

/** The grades of a query's relevant documents, over the highest of them. */
export function gainsOf({ relevant, grades }: ListRelevance, query: number): Float64Array {
  if (!grades) return new Float64Array(listAt(relevant, query).length).fill(1);
  const own = grades.subarray(relevant.starts[query], relevant.starts[query + 1]);
  const highest = own.reduce((most, grade) => Math.max(most, grade), 0);
  return own.map((grade) => grade / highest);
}
