import type { Encoded } from '@mlrank/columns';
import { checkSameWidth } from '@mlrank/evaluation/internal';
import type { RowSource } from '@mlrank/linalg';
import { rowAt } from '@mlrank/linalg/kernels';
import {
  JUDGED_FIELDS,
  type Judged,
  type KnownRows,
  type ReadRelevance,
  type RowFacts,
  readRelevance,
} from '@mlrank/relevance';
import { describeValue, InputError } from '@mlrank/validate';
import type { ColumnNames } from './model/metric-file.js';
import { type Examples, type Rows, readExamples } from './model/rows.js';
import { withTable } from './model/tables.js';

/** Examples with their labels, ids or relevance lists. */
export type Dataset<R extends Rows = Rows> = Examples<R> &
  RowFacts & {
    /** Saved in the model, so that later tables can be matched by name. */
    featureNames?: readonly string[];
    labelColumn?: string;
    idColumn?: string;
    /** What each row says in words. A report shows it beside a query's id. */
    texts?: ArrayLike<string>;
    /** For summaries and warnings: the names of its file and of its columns of groups and vectors, and each row's line. */
    name?: string;
    vectorColumn?: string;
    groupColumn?: string;
    lines?: ArrayLike<number>;
    /** What its reader left out, filled in or guessed. */
    notes?: readonly string[];
  };

/** A corpus and its queries. Without queries, each row of the corpus queries all the others. */
export interface RankingData<R extends Rows = Rows> extends Judged {
  corpus: Dataset<R>;
  queries?: Dataset<R>;
}

export type TrainingData<R extends Rows = Rows> = Dataset<R> | RankingData<R>;

/** Checked data: all that training or evaluation reads. */
export interface Rankable extends ReadRelevance {
  corpus: RowSource;
  queries?: RowSource;
  /** The number of precomputed kernels, or 0 for features. */
  precomputed: number;
  hasJudgments: boolean;
  /** The features that stand for categories and the like, and are not scaled. */
  indicators: number[];
  /** Whether validation is on classes that training has not seen. */
  holdsOutClasses?: boolean;
}

export function asRankingData<R extends Rows>(data: TrainingData<R>): RankingData<R> {
  return typeof data === 'object' && data !== null && 'corpus' in data ? data : { corpus: data };
}

const DATA_FIELDS: readonly string[] = [
  'corpus',
  'queries',
  ...JUDGED_FIELDS,
  'rows',
  'kernels',
  'labels',
  'ids',
  'relevant',
  'irrelevant',
  'grades',
  'featureNames',
  'targets',
  'groups',
];

/** Whether dropping at most one letter from each makes the words equal, whatever their case. */
function areAlike(a: string, b: string): boolean {
  const variants = (word: string): string[] => [
    word,
    ...Array.from(word, (_, at) => word.slice(0, at) + word.slice(at + 1)),
  ];
  return variants(a.toLowerCase()).some((variant) => variants(b.toLowerCase()).includes(variant));
}

/** Data may carry other fields, as a file reader's does, but not an option or a misspelling that would be ignored. */
export function checkDataFields(data: TrainingData, optionNames: readonly string[]): void {
  const { corpus, queries } = asRankingData(data);
  for (const field of [data, corpus, queries].flatMap((part) => Object.keys(part ?? {}))) {
    if (optionNames.includes(field))
      throw new InputError(`${field} is an option, not data. Give it in the second argument.`);
    // The last fits best: "irelevant" is also one letter from relevant.
    const meant = !DATA_FIELDS.includes(field) && DATA_FIELDS.findLast((known) => areAlike(known, field));
    if (meant) throw new InputError(`The data has no field ${describeValue(field)}. Did you mean ${meant}?`);
  }
}

/** What tells one row from another: its id and its vector. */
export function knownRows({ ids }: Pick<RowFacts, 'ids'>, source: RowSource): KnownRows {
  return { ids, count: source.rows, row: (index) => rowAt(source, index) };
}

/** The data with any rows that are objects made into tables. */
export function withTables<Data extends TrainingData>(data: Data, known?: ColumnNames): Data {
  const { corpus, queries } = asRankingData(data);
  if (corpus === data) return withTable(corpus, '', known) as Data;
  const table = withTable(corpus, 'corpus', known);
  const names = known ?? {
    featureNames: null,
    labelColumn: table?.labelColumn ?? null,
    idColumn: table?.idColumn ?? null,
  };
  return { ...data, corpus: table, ...(queries && { queries: withTable(queries, 'queries', names) }) };
}

/** `read` gives the features of the corpus and of the queries. By default they must be numbers. */
export function readRankable(
  data: TrainingData,
  read: (examples: Dataset, owner: string) => Encoded = (examples, owner) => ({
    source: readExamples(examples, owner),
    warnings: [],
  }),
): Rankable {
  const given = asRankingData(data);
  const { source: corpus, warnings } = read(given.corpus, given === data ? 'corpus' : '');
  if (corpus.rows === 0 || corpus.columns === 0) {
    throw new InputError(
      `The data has ${corpus.rows} rows of ${corpus.columns} features. Give at least two rows and one feature.`,
    );
  }
  if (given !== data && ['queries', 'judgments', 'exclude'].some((field) => field in data)) {
    throw new InputError(
      'Separate queries, judgments and pairs to leave out go beside the corpus: ' +
        '{ corpus: { rows, ids }, queries, judgments, exclude }.',
    );
  }
  const asked = given.queries && read(given.queries, 'queries');
  const queries = asked?.source;
  if (queries) checkSameWidth(corpus, queries);
  const facts = given.queries && queries && { ...given.queries, ...knownRows(given.queries, queries) };
  const relevance = readRelevance({ ...given.corpus, ...knownRows(given.corpus, corpus) }, facts, given);
  return {
    ...relevance,
    warnings: [...warnings, ...(asked?.warnings ?? []), ...relevance.warnings],
    indicators: [],
    corpus,
    queries,
    precomputed: given.corpus.kernels?.length ?? 0,
    hasJudgments: given.judgments !== undefined,
  };
}

export function readColumnNames({ featureNames, labelColumn, idColumn }: Dataset, features: number): ColumnNames {
  if (featureNames && !(Array.isArray(featureNames) && featureNames.length === features)) {
    const found = Array.isArray(featureNames) ? `has ${featureNames.length}` : `is ${describeValue(featureNames)}`;
    throw new InputError(`featureNames must hold one name for each of the ${features} features, but it ${found}.`);
  }
  const text = (name: string | undefined): string | null => (name === undefined ? null : String(name));
  return { featureNames: featureNames?.map(String) ?? null, labelColumn: text(labelColumn), idColumn: text(idColumn) };
}

/** A model and a table that both name their features must agree, or columns would be read as one another. */
export function checkFeatureNames(
  expected: readonly string[] | null,
  given: readonly string[] | undefined,
  owner: string,
): void {
  const at = expected && given ? expected.findIndex((name, index) => name !== given[index]) : -1;
  if (at < 0) return;
  throw new InputError(
    `Feature ${at + 1} of ${owner} is ${describeValue(given?.[at])}, but the model has ${describeValue(expected?.[at])} ` +
      "there. Put the columns in the order of the model's featureNames.",
  );
}
