import type { IndexLists } from './index-lists.js';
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
  // Each item's new number, plus 1.
  const renumbered = new Int32Array(relevance.items);
  for (let at = 0; at < items.length; at++) renumbered[items[at]] = at + 1;
  function keep({ starts, values }: IndexLists, grades?: Float64Array): { lists: IndexLists; grades?: Float64Array } {
    const ownStarts = new Int32Array(askers.length + 1);
    const ownValues = new Int32Array(askers.reduce((sum, query) => sum + starts[query + 1] - starts[query], 0));
    const ownGrades = new Float64Array(grades ? ownValues.length : 0);
    let count = 0;
    for (let i = 0; i < askers.length; i++) {
      for (let at = starts[askers[i]]; at < starts[askers[i] + 1]; at++) {
        if (renumbered[values[at]] === 0) continue;
        if (grades) ownGrades[count] = grades[at];
        ownValues[count++] = renumbered[values[at]] - 1;
      }
      ownStarts[i + 1] = count;
    }
    return {
      lists: { starts: ownStarts, values: ownValues.slice(0, count) },
      grades: grades && ownGrades.slice(0, count),
    };
  }
  const { lists: relevant, grades } = keep(relevance.relevant, relevance.grades);
  return {
    kind: 'lists',
    ...sizes,
    relevant,
    irrelevant: relevance.irrelevant && keep(relevance.irrelevant).lists,
    grades,
  };
}
