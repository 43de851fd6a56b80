import { extname } from 'node:path';
import { searchAdapter } from '@mlrank/adapter';
import { isAdapter, offsetCountsOf } from '@mlrank/adapter/internal';
import { classify, type Dataset, search } from '@mlrank/core';
import { InputError } from '@mlrank/validate';
import { type CorpusFlags, stated } from '../flags.js';
import { answersBySlice, type Examples, idAt, labelAt, valuesOf, withoutUnlabelled } from '../input/examples.js';
import { type Ranker, warnIfZero } from '../input/model-file.js';
import { inputPaths } from '../input/ranking-data.js';
import { type RankingModel, readRankingModel } from '../input/ranking-model.js';
import { readSearchFiles } from '../input/search-files.js';
import { checkDestination } from '../output/destination.js';
import { type Cell, writeRecords } from '../output/records.js';
import { trecWriter } from '../output/trec.js';
import type { Terminal } from '../terminal.js';

export interface SearchFlags extends CorpusFlags {
  k?: number;
  format?: 'csv' | 'trec';
  predict?: boolean;
  threads?: number;
}

const DEFAULT_K = 10;
const TREC_EXTENSIONS = ['.trec', '.run'];

// What the library holds during one search, in bytes.
const SEARCH_MEMORY: number = 2 ** 29;
const [PER_QUERY, PER_DIMENSION, PER_RESULT] = [512, 16, 128];

/** Each call scans the whole corpus, so it is given as many queries as memory allows. */
function answers<T>(
  model: Ranker,
  { corpus, queries, k }: { corpus: Examples; queries?: Examples; k: number },
  ask: (slice?: Dataset) => T[],
): Iterable<[row: number, answer: T]> {
  if (!queries) return ask().entries();
  const dimensions = isAdapter(model) ? model.inputs : model.transform(valuesOf(queries, 0, 1))[0].length;
  const results = Math.max(1, Math.min(k, corpus.numbers.length));
  const bytes = PER_QUERY + PER_DIMENSION * dimensions + PER_RESULT * results;
  return answersBySlice(queries, Math.ceil(SEARCH_MEMORY / bytes), ask);
}

/** The most common label among each query's nearest rows. */
export async function predictLabels(source: RankingModel, flags: SearchFlags, terminal: Terminal): Promise<void> {
  const { queries, exclude, ...files } = await readSearchFiles(source.layout, { ...flags, predict: true }, terminal);
  const voters = withoutUnlabelled(files.corpus, terminal);
  if (!voters.labels || Array.isArray(voters.labels[0]))
    throw new InputError(`${voters.name}: A vote needs one label for each row, but it has lists.`);
  const corpus = { ...valuesOf(voters), ids: voters.ids, labels: voters.labels as string[] };
  const model = source.on(corpus);
  if (isAdapter(model))
    throw new InputError('An adapter ranks documents, and has no vote on labels. Leave out --predict.');
  const metric = model;
  warnIfZero(metric, terminal);
  const { k = metric.settings.k } = flags;
  const askers = queries ?? voters;
  function* rows(): Generator<Cell[]> {
    const votes = answers(model, { corpus: voters, queries, k }, (slice) =>
      classify(metric, { corpus, queries: slice, exclude, k, threads: flags.threads }),
    );
    for (const [row, label] of votes) yield [idAt(askers, row), label];
  }
  await writeRecords(
    { columns: [askers.ids ? (askers.idColumn ?? 'id') : 'row', 'class'], rows: rows() },
    flags,
    terminal,
  );
}

async function findNeighbors(source: RankingModel, flags: SearchFlags, terminal: Terminal): Promise<void> {
  const { corpus: items, queries, exclude } = await readSearchFiles(source.layout, flags, terminal);
  const corpus = { ...valuesOf(items), ids: items.ids, ...stated(items, 'isNumbered') };
  const model = source.on(corpus);
  warnIfZero(model, terminal);
  if (isAdapter(model)) terminal.warn(offsetCountsOf(model, { rows: items.matrices[0], ids: items.ids }).warnings);
  const {
    k = DEFAULT_K,
    format = TREC_EXTENSIONS.includes(extname(flags.output ?? '').toLowerCase()) ? 'trec' : 'csv',
  } = flags;
  const labelled = items.labels !== undefined;
  function* rows(): Generator<Cell[]> {
    const found = answers(model, { corpus: items, queries, k }, (slice) => {
      const options = { corpus, queries: slice, exclude, k, threads: flags.threads };
      return isAdapter(model) ? searchAdapter(model, options) : search(model, options);
    });
    for (const [row, neighbors] of found) {
      const query = idAt(queries ?? items, row);
      let rank = 0;
      for (const { index, distance, score } of neighbors) {
        const cells: Cell[] = [query, ++rank, idAt(items, index), distance, score];
        if (labelled) cells.push(labelAt(items, index, flags.labelSeparator));
        yield cells;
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
  await (flags.predict ? predictLabels : findNeighbors)(await readRankingModel(name, flags, terminal), flags, terminal);
}
