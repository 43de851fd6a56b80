import { extname } from 'node:path';
import { searchAdapter } from '@mlrank/adapter';
import { isAdapter, offsetCountsOf } from '@mlrank/adapter/internal';
import { search } from '@mlrank/core';
import { InputError } from '@mlrank/validate';
import { type CorpusFlags, stated } from '../flags.js';
import { idAt, labelAt, reviewTable, valuesOf } from '../input/examples.js';
import { warnIfZero } from '../input/model-file.js';
import { answers } from '../input/query-slices.js';
import { inputPaths } from '../input/ranking-data.js';
import { type RankingModel, readRankingModel } from '../input/ranking-model.js';
import { readSearchFiles } from '../input/search-files.js';
import { checkDestination } from '../output/destination.js';
import { type Cell, writeRecords } from '../output/records.js';
import { trecWriter } from '../output/trec.js';
import type { Terminal } from '../terminal.js';
import { predictFromNeighbors } from './neighbor-votes.js';

export interface SearchFlags extends CorpusFlags {
  k?: number;
  format?: 'csv' | 'trec';
  predict?: boolean;
  threads?: number;
}

const DEFAULT_K = 10;
const TREC_EXTENSIONS = ['.trec', '.run'];

async function findNeighbors(source: RankingModel, flags: SearchFlags, terminal: Terminal): Promise<void> {
  const { corpus: items, queries, exclude } = await readSearchFiles(source.layout, flags, terminal);
  const corpus = { ...valuesOf(items), ids: items.ids, ...stated(items, 'isNumbered') };
  const model = source.on(corpus);
  warnIfZero(model, terminal);
  reviewTable(model, items, 'corpus', terminal);
  reviewTable(model, queries, 'queries', terminal);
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
  const source = await readRankingModel(name, flags, terminal);
  await (flags.predict ? predictFromNeighbors : findNeighbors)(source, flags, terminal);
}
