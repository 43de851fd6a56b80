import { searchAdapter } from '@mlrank/adapter';
import { isAdapter, offsetCountsOf } from '@mlrank/adapter/internal';
import { search } from '@mlrank/core';
import type { Cell, OutputField } from '@mlrank/io/internal';
import { InputError } from '@mlrank/validate';
import {
  type CorpusFlags,
  type RecordFlags,
  type RecordFormat,
  SEARCH_FORMATS,
  stated,
  TABLE_FORMATS,
} from '../flags.js';
import { reviewTable, valuesOf } from '../input/examples.js';
import { warnIfZero } from '../input/model-file.js';
import { answers } from '../input/query-slices.js';
import { inputPaths } from '../input/ranking-data.js';
import { type RankingModel, readRankingModel } from '../input/ranking-model.js';
import { readSearchFiles } from '../input/search-files.js';
import { groupByQuery, searchWithinQueries } from '../input/within-queries.js';
import { checkDestination } from '../output/destination.js';
import { idColumn, labelColumns, metadataColumns } from '../output/given-columns.js';
import { chooseFormat, inBatches, writeRecords } from '../output/records.js';
import type { Terminal } from '../terminal.js';
import { predictFromNeighbors } from './neighbor-votes.js';

export interface SearchFlags extends CorpusFlags, RecordFlags {
  k?: number;
  predict?: boolean;
  threads?: number;
}

const DEFAULT_K = 10;

async function findNeighbors(
  source: RankingModel,
  format: RecordFormat,
  flags: SearchFlags,
  terminal: Terminal,
): Promise<void> {
  const layout = { ...source.layout, metadata: format !== 'trec', queryIds: true };
  const { corpus: items, queries: given, exclude } = await readSearchFiles(layout, flags, terminal);
  const within = items.queryIds && groupByQuery(items);
  const queries = within?.queries ?? given;
  const corpus = { ...valuesOf(items), ids: items.ids, ...stated(items, 'isNumbered') };
  const model = source.on(corpus);
  warnIfZero(model, terminal);
  reviewTable(model, items, 'corpus', terminal);
  reviewTable(model, queries, 'queries', terminal);
  if (isAdapter(model)) terminal.warn(offsetCountsOf(model, { rows: items.matrices[0], ids: items.ids }).warnings);
  const { k = DEFAULT_K } = flags;
  const [query, item] = [idColumn(queries ?? items, 'query'), idColumn(items, 'item')];
  const ranking: OutputField[] = [
    query.field,
    { name: 'rank', type: 'integer' },
    item.field,
    { name: 'distance', type: 'number' },
    { name: 'score', type: 'number' },
  ];
  const about = [...labelColumns(items, 'label', flags.labelSeparator ?? ';'), ...metadataColumns(items)];
  function* rows(): Generator<Cell[]> {
    const find = (options: Parameters<typeof searchAdapter>[1]): ReturnType<typeof search> =>
      isAdapter(model) ? searchAdapter(model, options) : search(model, options);
    const found = within
      ? searchWithinQueries(items, within, (sets) => find({ ...sets, k, threads: 1 }))
      : answers(model, { corpus: items, queries, k }, (slice) =>
          find({ corpus, queries: slice, exclude, k, threads: flags.threads }),
        );
    for (const [row, neighbors] of found) {
      let rank = 0;
      for (const { index, distance, score } of neighbors) {
        const cells: Cell[] = [query.values[row], ++rank, item.values[index], distance, score];
        for (const { values } of about) cells.push(values[index]);
        yield cells;
      }
    }
  }
  const fields = [...ranking, ...about.map(({ field }) => field)];
  await writeRecords({ fields, batches: inBatches(rows()) }, format, flags, terminal);
}

export async function searchCommand(name: string, flags: SearchFlags, terminal: Terminal): Promise<void> {
  if (flags.format === 'trec' && flags.predict)
    throw new InputError('A TREC run holds no labels. Leave out --format trec.');
  await checkDestination(flags, [name, flags.corpus, ...inputPaths(flags)]);
  const format = chooseFormat(flags, flags.predict ? TABLE_FORMATS : SEARCH_FORMATS, terminal);
  const source = await readRankingModel(name, flags, terminal);
  await (flags.predict ? predictFromNeighbors : findNeighbors)(source, format, flags, terminal);
}
