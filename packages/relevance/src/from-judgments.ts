import { checkChoice, checkNumber, describeValue, InputError, quote } from '@mlrank/validate';
import type { RelevanceLists } from './from-lists.js';
import { nameSome } from './name-some.js';

export type Id = string | number;

/** One line of a qrels file. A grade of 1 or more is relevant. */
export interface Judgment {
  query: Id;
  item: Id;
  grade: number;
}

/** What an item with no judgment for a query counts as. */
export type Unjudged = 'irrelevant' | 'ignore';

export interface JudgedIds {
  ids: ArrayLike<Id> | undefined;
  count: number;
}

function indexById({ ids, count }: JudgedIds, owner: string): Map<string, number> {
  if (ids?.length !== count) {
    const found = ids ? `${count} rows but ${ids.length} ids` : 'no ids';
    throw new InputError(`Judgments are joined by id, and the ${owner} has ${found}. Give one id for each row.`);
  }
  const indices = new Map<string, number>();
  for (let index = 0; index < count; index++) {
    const id = String(ids[index]);
    if (indices.has(id)) {
      throw new InputError(`Two rows of the ${owner} have the id ${quote(id)}. Give each row an id of its own.`);
    }
    indices.set(id, index);
  }
  return indices;
}

/** Joins judgments to rows by id. Ids that match no row are counted and named in the warnings. */
export function joinJudgments(
  judgments: readonly Judgment[],
  corpus: JudgedIds,
  queries: JudgedIds,
  unjudged: Unjudged = 'irrelevant',
): { lists: RelevanceLists; judgedQueries: number; warnings: string[] } {
  checkChoice('unjudged', unjudged, ['irrelevant', 'ignore']);
  if (!Array.isArray(judgments)) {
    throw new InputError(`judgments must be a list of { query, item, grade }, but it is ${describeValue(judgments)}.`);
  }
  const known = { item: indexById(corpus, 'corpus'), query: indexById(queries, 'query set') };
  const unknown = { item: new Set<string>(), query: new Set<string>() };
  const graded = Array.from({ length: queries.count }, () => new Map<number, number>());
  judgments.forEach((judgment: Judgment, at) => {
    const grade = checkNumber(`judgments[${at}].grade`, judgment?.grade);
    const [query, item] = (['query', 'item'] as const).map((side) => {
      const index = known[side].get(String(judgment[side]));
      if (index === undefined) unknown[side].add(String(judgment[side]));
      return index;
    });
    if (query === undefined || item === undefined) return;
    const earlier = graded[query].get(item) ?? grade;
    if (earlier !== grade) {
      throw new InputError(
        `Query ${quote(String(judgment.query))} grades item ${quote(String(judgment.item))} both ${earlier} and ` +
          `${grade}. Keep one judgment.`,
      );
    }
    graded[query].set(item, grade);
  });

  const warnings = (['query', 'item'] as const)
    .filter((side) => unknown[side].size > 0)
    .map((side) => {
      const { size } = unknown[side];
      const ids = size === 1 ? `1 judged ${side} id matches` : `${size} judged ${side} ids match`;
      return `${ids} no row, so those judgments are left out: ${nameSome(unknown[side], size)}.`;
    });
  const judgedQueries = graded.filter((grades) => grades.size > 0).length;
  if (judgedQueries === 0) {
    throw new InputError(
      `No judgment matches both a query and an item. ${warnings.join(' ')} The queries have ids such as ` +
        `${nameSome(known.query.keys(), 1)}, and the items ${nameSome(known.item.keys(), 1)}. Check the id columns.`,
    );
  }
  const side = (isRelevant: boolean, part: 0 | 1): number[][] =>
    graded.map((grades) => [...grades].filter(([, grade]) => grade >= 1 === isRelevant).map((entry) => entry[part]));
  const irrelevant = unjudged === 'ignore' ? side(false, 0) : undefined;
  return { lists: { relevant: side(true, 0), grades: side(true, 1), irrelevant }, judgedQueries, warnings };
}
