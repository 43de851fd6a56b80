import { flatHeader, flatText } from './flat-rows.js';
import { jsonLines } from './json-lines.js';
import { vectorArray } from './npy.js';
import type { OutputTable } from './table.js';
import { csvLine } from './text.js';

type Pieces = AsyncIterable<string | Uint8Array>;

/** A writer that needs a library imports it when it is called. */
const WRITERS = {
  csv: (table: OutputTable): Pieces => flatText(table, csvLine, csvLine(flatHeader(table.fields))),
  jsonl: jsonLines,
  parquet: async (table: OutputTable): Promise<Pieces> => (await import('./parquet.js')).parquetBytes(table),
  npy: vectorArray,
  npz: async (table: OutputTable): Promise<Pieces> => (await import('./npz.js')).npzOfTable(table),
};

type TableFormat = keyof typeof WRITERS;

/** The pieces of a file. A batch is asked for only when the pieces of the one before have been taken. */
export async function* encodeTable(table: OutputTable, format: TableFormat): Pieces {
  yield* await WRITERS[format](table);
}
