import type { Dataset, RankingData } from '@mlrank/core';
import { type DatasetOptions, type Judgment, readJudgments } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { fromLists, type RelevanceLists } from '@mlrank/relevance';
import { InputError, isInputError, quote } from '@mlrank/validate';
import { type RankingFlags, stated } from '../flags.js';
import type { Terminal } from '../terminal.js';
import { type Examples, type Layout, layoutOfCorpus, readExamples, valuesOf, withoutUnlabelled } from './examples.js';

type Need = NonNullable<DatasetOptions['labels']>;

export interface RankingFiles {
  corpus: Examples;
  queries?: Examples;
  judgments?: Judgment[];
}

/** The files that these flags read, besides the corpus. */
export function inputPaths(flags: RankingFlags): string[] {
  return Object.values(stated(flags, 'queries', 'qrels', 'labels', 'queryLabels'));
}

function checkFlags(flags: RankingFlags): void {
  if (flags.unjudged && flags.qrels === undefined) {
    throw new InputError('--unjudged is for judgments. Give --qrels FILE too, or leave it out.');
  }
  const forQueries = stated(flags, 'queryLabel', 'queryId', 'queryLabels', 'querySheet', 'queryVariable');
  if (flags.queries === undefined && Object.keys(forQueries).length > 0) {
    throw new InputError('The flags that begin with --query- are for separate queries. Give --queries DATA too.');
  }
}

/** Columns that have names in the corpus are looked for in the queries, which need not have them all. */
function queryFlags(flags: RankingFlags, corpus: Examples, need: Need): RankingFlags {
  const isByName = !corpus.precomputed && corpus.featureNames !== undefined;
  const isLabelShared = flags.labels === undefined ? !isByName && need !== 'none' : flags.queryLabels !== undefined;
  return {
    ...flags,
    label: (flags.queryLabel ?? (isLabelShared && flags.label)) || undefined,
    id: flags.queryId ?? (isByName && corpus.idColumn ? undefined : flags.id),
    ignore: flags.ignore?.filter((column) => !(isByName && /^\d+$/.test(column))),
    labels: flags.queryLabels,
    sheet: flags.querySheet ?? flags.sheet,
    variable: flags.queryVariable ?? flags.variable,
  };
}

/** The readers name the flags that apply to both files. */
function withQueryFlags(error: unknown): unknown {
  if (!isInputError(error)) return error;
  const named = new Set(error.message.match(/(?<= --)(?:id|labels?|sheet|variable)\b(?!-)/g));
  if (named.size === 0) return error;
  return new InputError(
    `${error.message} For the queries alone, use ${[...named].map((flag) => `--query-${flag}`).join(' or ')}.`,
  );
}

/** Reads a corpus, its queries and its judgments. `needs` says whether each file must have labels. */
export async function readRankingFiles(
  corpusPath: string,
  flags: RankingFlags,
  { layout, needs }: { layout: Layout; needs: { corpus: Need; queries: Need } },
  terminal: Terminal,
): Promise<RankingFiles> {
  checkFlags(flags);
  const qrels =
    flags.qrels === undefined ? undefined : await readJudgments(fromPath(flags.qrels), stated(flags, 'encoding'));
  terminal.warn(qrels?.warnings ?? []);
  const corpus = await readExamples(corpusPath, flags, { ...layout, labels: needs.corpus }, terminal);
  if (flags.queries === undefined) return { corpus, judgments: qrels?.judgments };
  const queryLayout = { ...layoutOfCorpus(corpus), labels: needs.queries };
  const queries = await readExamples(
    flags.queries,
    queryFlags(flags, corpus, needs.queries),
    queryLayout,
    terminal,
  ).catch((error) => Promise.reject(withQueryFlags(error)));
  return { corpus, queries, judgments: qrels?.judgments };
}

/** Judgments name the rows of a file without ids by their numbers. */
export function judgedIds({ ids, numbers, name }: Examples, judged: readonly string[], terminal: Terminal): string[] {
  if (ids) return ids;
  const rule = `${name}: It has no ids, so judgments are matched to its row numbers, which count from 1.`;
  if (judged.includes('0')) throw new InputError(`${rule} But a judgment names row 0. Add a column of ids.`);
  terminal.warn([rule]);
  return numbers.map(String);
}

/** The lists of a .mat file. They are checked as the file numbers them, from 1. */
function listsOf({ relevant = [], irrelevant }: Examples, corpus: Examples, leaveOneOut: boolean): RelevanceLists {
  const fromOne = (lists: number[][]): number[][] => lists.map((list) => list.map((index) => index + 1));
  const items = corpus.numbers.length;
  if (corpus.numbers.at(-1) !== items) {
    throw new InputError(
      'Rows of the corpus cannot be dropped, since the lists refer to them by number. Use --missing mean.',
    );
  }
  fromLists(
    { relevant: fromOne(relevant), irrelevant: irrelevant && fromOne(irrelevant) },
    { queries: relevant.length, items, leaveOneOut, firstIndex: 1 },
  );
  return { relevant, irrelevant };
}

function datasetOf(examples: Examples): Dataset {
  return { ...valuesOf(examples), ...stated(examples, 'featureNames', 'labelColumn', 'idColumn') };
}

function labelled(examples: Examples, terminal: Terminal): Dataset {
  if (!examples.labels) {
    throw new InputError(
      `${examples.name}: It has no labels, but the queries do. Choose a column with --label, or give --labels FILE.`,
    );
  }
  const joined = examples.labels.find((label) => typeof label === 'string' && /\S\s*[;|]\s*\S/.test(label));
  if (typeof joined === 'string') {
    terminal.warn([`${examples.name}: ${quote(joined)} is one label. If it is several, give --label-separator.`]);
  }
  const kept = withoutUnlabelled(examples, terminal);
  return { ...datasetOf(kept), labels: kept.labels };
}

/** Reads what training and testing take. Relevance comes from judgments, else from lists, else from labels. */
export async function readRankingData(
  corpusPath: string,
  flags: RankingFlags,
  layout: Layout,
  terminal: Terminal,
): Promise<RankingData> {
  const asking: Need = flags.qrels === undefined ? 'required' : 'none';
  const needs = {
    queries: asking,
    corpus: asking === 'required' && flags.queries !== undefined ? 'optional' : asking,
  } as const;
  const { corpus, queries, judgments } = await readRankingFiles(corpusPath, flags, { layout, needs }, terminal);
  if (judgments) {
    const withIds = (examples: Examples, ...sides: ('query' | 'item')[]): Dataset => {
      const judged = sides.flatMap((side) => judgments.map((judgment) => judgment[side]));
      return { ...datasetOf(examples), ids: judgedIds(examples, judged, terminal) };
    };
    const sets = queries
      ? { corpus: withIds(corpus, 'item'), queries: withIds(queries, 'query') }
      : { corpus: withIds(corpus, 'item', 'query') };
    return { ...sets, judgments, ...stated(flags, 'unjudged') };
  }
  const askers = queries ?? corpus;
  if (askers.relevant) {
    const listed = { ...datasetOf(askers), ...listsOf(askers, corpus, !queries) };
    return queries ? { corpus: datasetOf(corpus), queries: listed } : { corpus: listed };
  }
  if (layout.precomputed && layout.trainingRows === undefined && corpus.labels?.includes(null)) {
    throw new InputError(`${corpus.name}: A training kernel needs a label for every row. Label or remove the others.`);
  }
  return { corpus: labelled(corpus, terminal), ...(queries && { queries: labelled(queries, terminal) }) };
}
