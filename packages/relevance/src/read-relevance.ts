import { InputError } from '@mlrank/validate';
import { type Id, type Judgment, joinJudgments, type Unjudged } from './from-judgments.js';
import { describeStrayLabels, fromLabels, type Labels } from './from-labels.js';
import { fromLists, type RelevanceLists } from './from-lists.js';
import type { Relevance } from './relevance.js';

/** What a set of rows may carry besides its features. The lists belong to the rows that are queries. */
export interface RowFacts extends Partial<RelevanceLists> {
  labels?: Labels;
  ids?: ArrayLike<Id>;
}

/** Judgments join the ids of the queries to those of the corpus. */
export interface Judged {
  judgments?: readonly Judgment[];
  unjudged?: Unjudged;
}

export interface ReadRelevance {
  relevance: Relevance;
  /** The queries that the data says anything about: with judgments, only those that are judged. */
  statedQueries: number;
  warnings: string[];
}

type CountedRows = RowFacts & { count: number };

/** Takes relevance from judgments if there are any, else from lists, else from labels. */
export function readRelevance(corpus: CountedRows, queries: CountedRows | undefined, judged: Judged): ReadRelevance {
  const askers = queries ?? corpus;
  const sizes = { items: corpus.count, queries: askers.count, leaveOneOut: !queries };
  if (judged.judgments) {
    const [corpusIds, queryIds] = [corpus, askers].map(({ ids, count }) => ({ ids, count }));
    const { lists, judgedQueries, warnings } = joinJudgments(judged.judgments, corpusIds, queryIds, judged.unjudged);
    return { relevance: fromLists(lists, sizes), statedQueries: judgedQueries, warnings };
  }
  const rest = { statedQueries: askers.count, warnings: [] };
  if (askers.relevant) return { relevance: fromLists({ ...askers, relevant: askers.relevant }, sizes), ...rest };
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

/** Why no query has both a relevant and an irrelevant item. */
export function nothingToRank(relevance: Relevance): InputError {
  const need = 'No query has both a relevant and an irrelevant item';
  if (relevance.kind === 'lists') {
    const cure =
      relevance.irrelevant?.values.length === 0
        ? 'none is marked irrelevant. Mark some, or let unjudged items count as irrelevant'
        : 'check the lists or judgments';
    return new InputError(`${need}: ${cure}.`);
  }
  if (new Set(relevance.itemLabels.values).size === 1) {
    return new InputError(`${need}, because all the rows are in one class. Give rows of at least two classes.`);
  }
  const cause = relevance.leaveOneOut ? 'no two rows share a label' : 'no query shares a label with the corpus';
  return new InputError(`${need}: ${cause}. Check that the labels are classes, not ids or measurements.`);
}
