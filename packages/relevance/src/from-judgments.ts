import { checkChoice, checkNumber, describeValue, InputError } from '@mlrank/validate';
import type { RelevanceLists } from './from-lists.js';
import { highestGrade, scaleWarnings, strandedWarnings } from './grade-warnings.js';
import { describeIds, type Id, type Identified, indexById } from './ids.js';
import { nameSome } from './name-some.js';

/** One line of a qrels file. A grade of `minGrade` or more is relevant. */
export interface Judgment {
  query: Id;
  item: Id;
  grade: number;
}

/** How judgments are read. */
export interface JudgmentRules {
  /** What an item with no judgment for a query counts as. Default `irrelevant`. */
  unjudged?: 'irrelevant' | 'ignore';
  /** The threshold: the lowest grade that is relevant. It is above 0, so that every gain is. Default 1. */
  minGrade?: number;
}

/**
 * Joins judgments to rows by id. A pair that is judged more than once keeps its highest grade. Ids that match no row
 * are counted and named in the warnings.
 */
export function joinJudgments(
  judgments: readonly Judgment[],
  corpus: Identified,
  queries: Identified,
  rules: JudgmentRules,
): { lists: RelevanceLists; judgedQueries: number; warnings: string[] } {
  const unjudged = checkChoice('unjudged', rules.unjudged ?? 'irrelevant', ['irrelevant', 'ignore']);
  const minGrade = checkNumber('minGrade', rules.minGrade ?? 1, { above: 0 });
  if (!Array.isArray(judgments)) {
    throw new InputError(`judgments must be a list of { query, item, grade }, but it is ${describeValue(judgments)}.`);
  }
  const known = { item: indexById(corpus, 'corpus', 'Judgments'), query: indexById(queries, 'query set', 'Judgments') };
  const unknown = { item: new Set<string>(), query: new Set<string>() };
  const graded = Array.from({ length: queries.count }, () => new Map<number, number>());
  const disputed = new Set<string>();
  judgments.forEach((judgment: Judgment, at) => {
    const grade = checkNumber(`judgments[${at}].grade`, judgment?.grade);
    const [query, item] = (['query', 'item'] as const).map((side) => {
      const index = known[side].get(String(judgment[side]));
      if (index === undefined) unknown[side].add(String(judgment[side]));
      return index;
    });
    if (query === undefined || item === undefined) return;
    const earlier = graded[query].get(item) ?? grade;
    if (earlier !== grade) disputed.add(`${query} ${item}`);
    graded[query].set(item, Math.max(earlier, grade));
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
      `No judgment matches both a query and an item. ${warnings.join(' ')} ${describeIds(known.query, known.item)}`,
    );
  }
  const highest = highestGrade(graded);
  if (highest < minGrade) {
    const cure = highest > 0 ? 'Lower that threshold with minGrade.' : 'Give some matches too.';
    throw new InputError(
      `No judgment is relevant: the highest grade is ${highest}, and relevance begins at ${minGrade}. ${cure}`,
    );
  }
  if (disputed.size > 0) {
    const pairs = disputed.size === 1 ? '1 pair has' : `${disputed.size} pairs have`;
    warnings.push(`${pairs} more than one grade. The highest is kept.`);
  }
  // A threshold that does not suit the grades also strands judgments, and is then the cause to name.
  const doubts = rules.minGrade === undefined ? scaleWarnings(graded, known.item) : [];
  warnings.push(...(doubts.length > 0 ? doubts : strandedWarnings(graded, minGrade)));

  const side = (isRelevant: boolean, part: 0 | 1): number[][] =>
    graded.map((grades) =>
      [...grades].filter(([, grade]) => grade >= minGrade === isRelevant).map((entry) => entry[part]),
    );
  const irrelevant = unjudged === 'ignore' ? side(false, 0) : undefined;
  return { lists: { relevant: side(true, 0), grades: side(true, 1), irrelevant }, judgedQueries, warnings };
}
