import { type IndexLists, listAt } from './index-lists.js';

interface Sizes {
  readonly queries: number;
  readonly items: number;
  /** Query i is item i, and is left out of its own ranking. */
  readonly leaveOneOut: boolean;
  /** Other items that each query does not rank, whatever their labels. No list of relevance holds one of them. */
  readonly excluded?: IndexLists;
}

/** An item is relevant to a query with which it shares a label, and irrelevant to any other. */
export interface LabelRelevance extends Sizes {
  readonly kind: 'labels';
  readonly labelCount: number;
  readonly itemLabels: IndexLists;
  readonly queryLabels: IndexLists;
}

export interface ListRelevance extends Sizes {
  readonly kind: 'lists';
  readonly relevant: IndexLists;
  /** If absent, every item that is not relevant is irrelevant. */
  readonly irrelevant?: IndexLists;
  /** The grade of each value of `relevant`. If absent, all are 1. */
  readonly grades?: Float64Array;
}

/** Plain data, so that it can be sent to another thread or machine. */
export type Relevance = LabelRelevance | ListRelevance;

/** Whether every item and query has exactly one label. */
export function hasClasses(relevance: Relevance): relevance is LabelRelevance {
  return (
    relevance.kind === 'labels' &&
    [relevance.itemLabels, relevance.queryLabels].every(({ starts }) => starts.every((start, i) => start === i))
  );
}

const NO_ITEMS = new Int32Array(0);

/** The items that are left out of a query's ranking, in no order. Where rows are their own queries, that includes itself. */
export function excludedItems({ leaveOneOut, excluded }: Relevance, query: number): Int32Array {
  const listed = excluded ? listAt(excluded, query) : NO_ITEMS;
  if (!leaveOneOut) return listed;
  const items = new Int32Array(listed.length + 1);
  items.set(listed);
  items[listed.length] = query;
  return items;
}

/** The row of the first query, where the rows of separate queries follow those of the items. */
export function queryOffsetOf({ leaveOneOut, items }: Relevance): number {
  return leaveOneOut ? 0 : items;
}
