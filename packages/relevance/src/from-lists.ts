import { describeValue, InputError } from '@mlrank/validate';
import { packLists } from './index-lists.js';
import type { ListRelevance } from './relevance.js';

/** For each query, indices into the corpus, from 0. */
export interface RelevanceLists {
  relevant: readonly ArrayLike<number>[];
  /** If absent, every other item is irrelevant. If given, items on neither list are not ranked. */
  irrelevant?: readonly ArrayLike<number>[];
  /** A positive grade for each relevant item, for NDCG. */
  grades?: readonly ArrayLike<number>[];
}

interface Sizes {
  queries: number;
  items: number;
  leaveOneOut: boolean;
  /** The index of the first item and query, in the lists and in messages. */
  firstIndex?: number;
}

function checkListOfLists(name: string, lists: unknown, queries: number, firstIndex: number): void {
  if (!Array.isArray(lists) || lists.length !== queries) {
    const found = Array.isArray(lists) ? `has ${lists.length}` : `is ${describeValue(lists)}`;
    throw new InputError(`${name} must hold one list for each of the ${queries} queries, but it ${found}.`);
  }
  const query = lists.findIndex((list) => !Array.isArray(list) && !ArrayBuffer.isView(list));
  if (query < 0) return;
  throw new InputError(
    `Query ${query + firstIndex} has ${describeValue(lists[query])} for ${name}. Give a list, empty if need be.`,
  );
}

/** Checks the lists. Repeats are dropped, and so is a row that is listed for itself. */
export function fromLists(lists: RelevanceLists, sizes: Sizes): ListRelevance {
  const { queries, items, leaveOneOut, firstIndex = 0 } = sizes;
  for (const name of ['relevant', 'irrelevant', 'grades'] as const) {
    if (name === 'relevant' || lists[name]) checkListOfLists(name, lists[name], queries, firstIndex);
  }
  const kept = { relevant: [] as number[][], irrelevant: [] as number[][] };
  const grades: number[] = [];
  const listedBy = new Int32Array(items).fill(-1);
  const listedAsRelevant = new Uint8Array(items);
  for (let query = 0; query < queries; query++) {
    const refuse = (fault: string): never => {
      throw new InputError(`Query ${query + firstIndex} ${fault}`);
    };
    const queryGrades = lists.grades?.[query];
    if (queryGrades && queryGrades.length !== lists.relevant[query].length) {
      refuse(`has ${lists.relevant[query].length} relevant items but ${queryGrades.length} grades. Give one for each.`);
    }
    for (const side of ['relevant', 'irrelevant'] as const) {
      const given = lists[side]?.[query] ?? [];
      const list: number[] = [];
      for (let at = 0; at < given.length; at++) {
        const item = given[at] - firstIndex;
        if (!Number.isInteger(given[at]) || item < 0 || item >= items) {
          refuse(
            `lists ${describeValue(given[at])} as ${side}, but items are numbered ${firstIndex} to ` +
              `${items - 1 + firstIndex}. Correct the index.`,
          );
        }
        if (listedBy[item] === query && side === 'irrelevant' && listedAsRelevant[item]) {
          refuse(`lists item ${given[at]} as both relevant and irrelevant. Remove it from one list.`);
        }
        if (listedBy[item] === query) continue;
        listedBy[item] = query;
        listedAsRelevant[item] = side === 'relevant' ? 1 : 0;
        if (leaveOneOut && item === query) continue;
        list.push(item);
        if (side === 'irrelevant' || !queryGrades) continue;
        if (!(Number.isFinite(queryGrades[at]) && queryGrades[at] > 0)) {
          refuse(`gives item ${given[at]} the grade ${describeValue(queryGrades[at])}. Give a number above 0.`);
        }
        grades.push(queryGrades[at]);
      }
      kept[side].push(list);
    }
  }
  return {
    kind: 'lists',
    queries,
    items,
    leaveOneOut,
    relevant: packLists(kept.relevant),
    irrelevant: lists.irrelevant && packLists(kept.irrelevant),
    grades: lists.grades && Float64Array.from(grades),
  };
}
