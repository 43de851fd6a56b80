import { invertLists, lengthAt, listAt } from './index-lists.js';
import { excludedItems, hasClasses, type LabelRelevance, type ListRelevance, type Relevance } from './relevance.js';

/** A whole number from 0 to count − 1. */
type Draw = (count: number) => number;

/** Answers questions about one query at a time. */
export interface Judge {
  relevantCount(query: number): number;
  irrelevantCount(query: number): number;
  /** Writes the query's relevant items to `out`, followed by its irrelevant ones. */
  list(query: number, out: Int32Array): void;
  /** Writes only the relevant ones. */
  listRelevant(query: number, out: Int32Array): void;
  /** One of the query's relevant items, of which there must be some. */
  drawRelevant(query: number, draw: Draw): number;
  drawIrrelevant(query: number, draw: Draw): number;
}

/** One label each: both sides are runs of the items sorted by class. */
function classJudge(relevance: LabelRelevance): Judge {
  const { items, leaveOneOut } = relevance;
  const { starts, values: sorted } = invertLists(relevance.itemLabels, relevance.labelCount);
  const classes = relevance.queryLabels.values;
  const place = new Int32Array(items);
  for (let at = 0; at < items; at++) place[sorted[at]] = at;
  const size = (query: number): number => starts[classes[query] + 1] - starts[classes[query]];
  const relevantCount = (query: number): number => size(query) - (leaveOneOut ? 1 : 0);
  function listRelevant(query: number, out: Int32Array): void {
    const start = starts[classes[query]];
    const last = starts[classes[query] + 1] - 1;
    out.set(sorted.subarray(start, start + relevantCount(query)));
    if (leaveOneOut && place[query] < last) out[place[query] - start] = sorted[last];
  }
  return {
    relevantCount,
    irrelevantCount: (query) => items - size(query),
    listRelevant,
    list(query, out) {
      const [start, end] = [starts[classes[query]], starts[classes[query] + 1]];
      const count = relevantCount(query);
      listRelevant(query, out);
      out.set(sorted.subarray(0, start), count);
      out.set(sorted.subarray(end), count + start);
    },
    drawRelevant(query, draw) {
      const at = starts[classes[query]] + draw(relevantCount(query));
      return sorted[leaveOneOut && at >= place[query] ? at + 1 : at];
    },
    drawIrrelevant(query, draw) {
      const at = draw(items - size(query));
      return sorted[at < starts[classes[query]] ? at : at + size(query)];
    },
  };
}

/** Whatever is not excluded, and `relevantTo` does not list, is irrelevant. */
function complementJudge(relevance: Relevance, relevantTo: (query: number) => Int32Array): Judge {
  const { items, leaveOneOut, excluded } = relevance;
  const isTaken = new Uint8Array(items);
  function withTaken<T>(query: number, work: (relevant: Int32Array) => T): T {
    const [relevant, leftOut] = [relevantTo(query), excludedItems(relevance, query)];
    const mark = (value: number): void => {
      for (let i = 0; i < relevant.length; i++) isTaken[relevant[i]] = value;
      for (let i = 0; i < leftOut.length; i++) isTaken[leftOut[i]] = value;
    };
    mark(1);
    const result = work(relevant);
    mark(0);
    return result;
  }
  return {
    relevantCount: (query) => relevantTo(query).length,
    irrelevantCount: (query) =>
      items - relevantTo(query).length - (leaveOneOut ? 1 : 0) - (excluded ? lengthAt(excluded, query) : 0),
    listRelevant: (query, out) => out.set(relevantTo(query)),
    list: (query, out) =>
      withTaken(query, (relevant) => {
        out.set(relevant);
        for (let item = 0, at = relevant.length; item < items; item++) if (!isTaken[item]) out[at++] = item;
      }),
    drawRelevant(query, draw) {
      const relevant = relevantTo(query);
      return relevant[draw(relevant.length)];
    },
    drawIrrelevant: (query, draw) =>
      withTaken(query, () => {
        let item = draw(items);
        while (isTaken[item]) item = draw(items);
        return item;
      }),
  };
}

/** The items that share a label with a query. The answer is valid until another query is asked for. */
function sharedLabels(relevance: LabelRelevance): (query: number) => Int32Array {
  const members = invertLists(relevance.itemLabels, relevance.labelCount);
  const seen = new Uint8Array(relevance.items);
  const union = new Int32Array(relevance.items);
  let latest = -1;
  let count = 0;
  return (query) => {
    if (query !== latest) {
      [latest, count] = [query, 0];
      const leftOut = excludedItems(relevance, query);
      for (const item of leftOut) seen[item] = 1;
      for (const label of listAt(relevance.queryLabels, query)) {
        for (let at = members.starts[label]; at < members.starts[label + 1]; at++) {
          const item = members.values[at];
          if (seen[item]) continue;
          seen[item] = 1;
          union[count++] = item;
        }
      }
      for (let at = 0; at < count; at++) seen[union[at]] = 0;
      for (const item of leftOut) seen[item] = 0;
    }
    return union.subarray(0, count);
  };
}

function listJudge(relevance: ListRelevance): Judge {
  const { relevant, irrelevant } = relevance;
  if (!irrelevant) return complementJudge(relevance, (query) => listAt(relevant, query));
  return {
    relevantCount: (query) => lengthAt(relevant, query),
    irrelevantCount: (query) => lengthAt(irrelevant, query),
    listRelevant: (query, out) => out.set(listAt(relevant, query)),
    list(query, out) {
      out.set(listAt(relevant, query));
      out.set(listAt(irrelevant, query), lengthAt(relevant, query));
    },
    drawRelevant: (query, draw) => relevant.values[relevant.starts[query] + draw(lengthAt(relevant, query))],
    drawIrrelevant: (query, draw) => irrelevant.values[irrelevant.starts[query] + draw(lengthAt(irrelevant, query))],
  };
}

export function createJudge(relevance: Relevance): Judge {
  if (relevance.kind === 'lists') return listJudge(relevance);
  const labelled: LabelRelevance = relevance;
  return !labelled.excluded && hasClasses(relevance)
    ? classJudge(labelled)
    : complementJudge(labelled, sharedLabels(labelled));
}

/** The queries that have both a relevant and an irrelevant item, and the number of items that they rank in all. */
export function rankableQueries(
  relevance: Relevance,
  judge: Judge,
  isAsked: (query: number) => boolean = () => true,
): { queries: Int32Array; pairs: number } {
  const queries = new Int32Array(relevance.queries);
  let count = 0;
  let pairs = 0;
  for (let query = 0; query < relevance.queries; query++) {
    const [relevant, irrelevant] = [judge.relevantCount(query), judge.irrelevantCount(query)];
    if (relevant === 0 || irrelevant === 0 || !isAsked(query)) continue;
    queries[count++] = query;
    pairs += relevant + irrelevant;
  }
  return { queries: queries.slice(0, count), pairs };
}
