import { extname } from 'node:path';
import { classify, type Dataset, search } from '@mlrank/core';
import { InputError } from '@mlrank/validate';
import { type Examples, idAt, keepRows, labelAt, slicesOf, valuesOf, withoutUnlabelled } from '../input/examples.js';
import { warnIfZero } from '../input/model-file.js';
import { inputPaths, judgedIds, readRankingFiles } from '../input/ranking-data.js';
import { type RankingModel, readRankingModel } from '../input/ranking-model.js';
import { checkDestination } from '../output/destination.js';
import { type Cell, writeRecords } from '../output/records.js';
import { trecWriter } from '../output/trec.js';
import type { CorpusFlags } from '../program/data-flags.js';
import type { Terminal } from '../terminal.js';

export interface SearchFlags extends CorpusFlags {
  k?: number;
  format?: 'csv' | 'trec';
  predict?: boolean;
}

const DEFAULT_K = 10;
const TREC_EXTENSIONS = ['.trec', '.run'];

/** Asks a slice of the queries at a time, and yields each answer with its query's row. */
function* answers<T>(queries: Examples | undefined, k: number, ask: (slice?: Dataset) => T[]): Generator<[number, T]> {
  if (!queries) return yield* ask().entries();
  for (const [start, end] of slicesOf(queries, Math.max(1, k))) {
    for (const [offset, answer] of ask(valuesOf(queries, start, end)).entries()) yield [start + offset, answer];
  }
}

/** With judgments, only the queries that they judge are searched for. */
async function readSearchFiles(
  { layout }: RankingModel,
  flags: SearchFlags,
  terminal: Terminal,
): Promise<{ corpus: Examples; queries?: Examples }> {
  if (flags.qrels !== undefined && flags.queries === undefined) {
    throw new InputError('In a search, --qrels chooses among the queries. Give --queries DATA too.');
  }
  const needs = { corpus: flags.predict ? 'required' : 'optional', queries: 'optional' } as const;
  const files = await readRankingFiles(flags.corpus, flags, { layout, needs }, terminal);
  const { corpus, queries, judgments } = files;
  if (!queries || !judgments) return files;
  const judged = new Set(judgments.map(({ query }) => query));
  const ids = judgedIds(queries, [...judged], terminal);
  if (!ids.some((id) => judged.has(id)))
    throw new InputError('The judgments name none of the queries. Check their ids.');
  return { corpus, queries: keepRows(queries, (row) => judged.has(ids[row])) };
}

/** The most common label among each query's nearest rows. */
export async function predictLabels(source: RankingModel, flags: SearchFlags, terminal: Terminal): Promise<void> {
  const { queries, ...files } = await readSearchFiles(source, { ...flags, predict: true }, terminal);
  const voters = withoutUnlabelled(files.corpus, terminal);
  if (!voters.labels || Array.isArray(voters.labels[0]))
    throw new InputError(`${voters.name}: A vote needs one label for each row, but it has lists.`);
  const corpus = { ...valuesOf(voters), labels: voters.labels as string[] };
  const model = source.on(corpus);
  warnIfZero(model, terminal);
  const { k = model.settings.k } = flags;
  const askers = queries ?? voters;
  function* rows(): Generator<Cell[]> {
    for (const [row, label] of answers(queries, k, (slice) => classify(model, { corpus, queries: slice, k }))) {
      yield [idAt(askers, row), label];
    }
  }
  await writeRecords(
    { columns: [askers.ids ? (askers.idColumn ?? 'id') : 'row', 'class'], rows: rows() },
    flags,
    terminal,
  );
}

async function findNeighbors(source: RankingModel, flags: SearchFlags, terminal: Terminal): Promise<void> {
  const { corpus: items, queries } = await readSearchFiles(source, flags, terminal);
  const corpus = valuesOf(items);
  const model = source.on(corpus);
  warnIfZero(model, terminal);
  const {
    k = DEFAULT_K,
    format = TREC_EXTENSIONS.includes(extname(flags.output ?? '').toLowerCase()) ? 'trec' : 'csv',
  } = flags;
  const labelled = items.labels !== undefined;
  function* rows(): Generator<Cell[]> {
    for (const [row, neighbors] of answers(queries, k, (slice) => search(model, { corpus, queries: slice, k }))) {
      const query = idAt(queries ?? items, row);
      for (const [place, { index, distance, score }] of neighbors.entries()) {
        const cells = [query, place + 1, idAt(items, index), distance, score];
        yield labelled ? [...cells, labelAt(items, index, flags.labelSeparator)] : cells;
      }
    }
  }
  const columns = ['query', 'rank', 'item', 'distance', 'score', ...(labelled ? ['label'] : [])];
  await writeRecords({ columns, rows: rows(), line: format === 'trec' ? trecWriter() : undefined }, flags, terminal);
}

export async function searchCommand(name: string, flags: SearchFlags, terminal: Terminal): Promise<void> {
  if (flags.format === 'trec' && flags.predict)
    throw new InputError('A TREC run holds no labels. Leave out --format trec.');
  if (flags.format && flags.json && flags.output === undefined) {
    throw new InputError('--json and --format both choose what is printed. Leave one out, or name a file after -o.');
  }
  await checkDestination(flags, [name, flags.corpus, ...inputPaths(flags)]);
  await (flags.predict ? predictLabels : findNeighbors)(await readRankingModel(name, flags), flags, terminal);
}
