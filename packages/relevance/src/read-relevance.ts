import { InputError } from '@mlrank/validate';
import { type KnownRows, readExclusions, withExclusions } from './exclusions.js';
import { type Judgment, type JudgmentRules, joinJudgments } from './from-judgments.js';
import { describeStrayLabels, fromLabels, type Labels } from './from-labels.js';
import { fromLists, type RelevanceLists } from './from-lists.js';
import { fromTargets } from './from-targets.js';
import { checkGroups, withGroupMates } from './groups.js';
import type { Id, Pair } from './ids.js';
import { listAt } from './index-lists.js';
import type { Relevance } from './relevance.js';

/** What a set of rows may carry besides its features. The lists belong to the rows that are queries. */
export interface RowFacts extends Partial<RelevanceLists> {
  labels?: Labels;
  /** A measurement for each row, in place of labels. Rows with near values are relevant to one another. */
  targets?: ArrayLike<number>;
  ids?: ArrayLike<Id>;
  /** Such as the person whom a row describes. Rows of one group share a fold, and with labels do not rank one another. */
  groups?: ArrayLike<Id>;
}

/** What joins the ids of the queries to those of the corpus. */
export interface Judged extends JudgmentRules {
  judgments?: readonly Judgment[];
  /** Pairs to leave out, such as the items that a user has seen. They are not ranked, whatever else is said of them. */
  exclude?: readonly Pair[];
}

export const JUDGED_FIELDS: readonly (keyof Judged)[] = ['judgments', 'unjudged', 'minGrade', 'exclude'];

export interface ReadRelevance {
  relevance: Relevance;
  /** The queries that the data says anything about: with judgments, only those that are judged. */
  statedQueries: number;
  warnings: string[];
}

type CountedRows = RowFacts & KnownRows;

/** Takes relevance from judgments if there are any, else from lists, else from targets, else from labels. */
function readStated(corpus: CountedRows, queries: CountedRows | undefined, judged: Judged): ReadRelevance {
  const askers = queries ?? corpus;
  const sizes = { items: corpus.count, queries: askers.count, leaveOneOut: !queries };
  if (judged.judgments) {
    const { lists, judgedQueries, warnings } = joinJudgments(judged.judgments, corpus, askers, judged);
    return { relevance: fromLists(lists, sizes), statedQueries: judgedQueries, warnings };
  }
  if (judged.minGrade !== undefined)
    throw new InputError('A threshold is for the grades of judgments. Give judgments, or leave out minGrade.');
  const rest = { statedQueries: askers.count, warnings: [] };
  if (askers.relevant) return { relevance: fromLists({ ...askers, relevant: askers.relevant }, sizes), ...rest };
  if (corpus.targets) {
    const measured = ({ count, targets }: CountedRows): Parameters<typeof fromTargets>[0] => ({
      count,
      targets: targets ?? [],
    });
    return { relevance: fromTargets(measured(corpus), queries && measured(queries)), ...rest };
  }
  if (!corpus.labels || !askers.labels) {
    const lacking = queries && corpus.labels ? 'The queries have' : 'The rows have';
    throw new InputError(`${lacking} no labels. Give labels, a list of relevant items for each query, or judgments.`);
  }
  const labelledQueries = queries && { count: queries.count, labels: askers.labels };
  const relevance = fromLabels({ count: corpus.count, labels: corpus.labels }, labelledQueries);
  const stray = queries && describeStrayLabels(corpus.labels, askers.labels);
  if (!stray) return { relevance, ...rest };
  const known = new Set(relevance.itemLabels.values);
  if (relevance.queryLabels.values.some((label) => known.has(label))) return { relevance, ...rest, warnings: [stray] };
  throw new InputError(`There is nothing to rank, as no query shares a label with the corpus. ${stray}`);
}

/** What the data says is relevant, less the pairs to leave out and the queries' own rows. */
export function readRelevance(corpus: CountedRows, queries: CountedRows | undefined, judged: Judged): ReadRelevance {
  const stated = readStated(corpus, queries, judged);
  const listed = stated.relevance.kind === 'lists' ? stated.relevance.relevant : undefined;
  const isListed = (query: number, item: number): boolean =>
    listed !== undefined && listAt(listed, query).includes(item);
  const { excluded: pairs, warnings } = readExclusions(corpus, queries, judged.exclude, isListed);
  for (const rows of [corpus, queries ?? corpus]) checkGroups(rows);
  const groups = listed || (queries && !queries.groups) ? undefined : corpus.groups;
  const mates = groups && withGroupMates(groups, queries?.groups, pairs);
  if (groups && !mates)
    warnings.push('The groups are so large that their rows still rank one another. Each group stays in one fold.');
  const excluded = mates?.values.length ? mates : pairs;
  const relevance = excluded ? withExclusions(stated.relevance, excluded) : stated.relevance;
  const lost = listed && relevance.kind === 'lists' ? listed.values.length - relevance.relevant.values.length : 0;
  if (lost > 0)
    warnings.push(`The pairs to leave out include ${lost} of the relevant pairs. Those are not ranked either.`);
  return { ...stated, relevance, warnings: [...stated.warnings, ...warnings] };
}

/** Why no query has both a relevant and an irrelevant item. */
export function nothingToRank(relevance: Relevance): InputError {
  const need = 'No query has both a relevant and an irrelevant item';
  if (relevance.kind === 'lists') {
    const { relevant, irrelevant, excluded } = relevance;
    if (!irrelevant || relevant.values.length === 0)
      return new InputError(`${need}: check the lists or judgments${excluded ? ', and the pairs to leave out' : ''}.`);
    const cause =
      irrelevant.values.length === 0
        ? 'none is marked irrelevant. Mark some'
        : 'a non-match counts only beside a match of the same query. Give queries both';
    return new InputError(`${need}: ${cause}, or let unjudged items count as irrelevant.`);
  }
  if (new Set(relevance.itemLabels.values).size === 1) {
    return new InputError(`${need}, because all the rows are in one class. Give rows of at least two classes.`);
  }
  if (relevance.excluded)
    return new InputError(
      `${need}, once its own row, its group and the pairs to leave out are set aside. Check those and the labels.`,
    );
  const cause = relevance.leaveOneOut ? 'no two rows share a label' : 'no query shares a label with the corpus';
  return new InputError(
    `${need}: ${cause}. Check that the labels are classes, not ids; give measurements as the target.`,
  );
}
