import { type IndexLists, listAt, packLists } from './index-lists.js';
import type { Relevance } from './relevance.js';

function pick(lists: IndexLists, indices: Int32Array): IndexLists {
  const starts = new Int32Array(indices.length + 1);
  const values: number[] = [];
  for (let i = 0; i < indices.length; i++) {
    for (let at = lists.starts[indices[i]]; at < lists.starts[indices[i] + 1]; at++) values.push(lists.values[at]);
    starts[i + 1] = values.length;
  }
  return { starts, values: Int32Array.from(values) };
}

/**
 * The relevance of the given items to the given queries, both renumbered from 0.
 * Without `queries`, the items query one another, which needs a leave-one-out relevance.
 */
export function restrict(relevance: Relevance, items: Int32Array, queries?: Int32Array): Relevance {
  const askers = queries ?? items;
  const sizes = { items: items.length, queries: askers.length, leaveOneOut: !queries };
  if (relevance.kind === 'labels') {
    const itemLabels = pick(relevance.itemLabels, items);
    const queryLabels = queries ? pick(relevance.queryLabels, queries) : itemLabels;
    return { ...relevance, ...sizes, itemLabels, queryLabels };
  }
  const renumbered = new Map<number, number>();
  for (let at = 0; at < items.length; at++) renumbered.set(items[at], at);
  const keep = (lists: IndexLists): IndexLists =>
    packLists(
      Array.from(askers, (query) =>
        listAt(lists, query)
          .map((item) => renumbered.get(item) ?? -1)
          .filter((item) => item >= 0),
      ),
    );
  const { relevant, irrelevant, grades } = relevance;
  const gradesOf = (all: Float64Array, query: number): number[] =>
    Array.from(all.subarray(relevant.starts[query], relevant.starts[query + 1])).filter((_, at) =>
      renumbered.has(relevant.values[relevant.starts[query] + at]),
    );
  return {
    kind: 'lists',
    ...sizes,
    relevant: keep(relevant),
    irrelevant: irrelevant && keep(irrelevant),
    grades: grades && Float64Array.from(Array.from(askers).flatMap((query) => gradesOf(grades, query))),
  };
}
