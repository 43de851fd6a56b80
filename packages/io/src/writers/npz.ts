import { InputError } from '@mlrank/validate';
import { Zip, ZipPassThrough } from 'fflate';
import type { Cell } from '../batches/batch.js';
import { columnArray, vectorArray } from './npy.js';
import { cellsOf, type OutputBatch, type OutputField, type OutputTable } from './table.js';

type Pieces = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;
type NamedArray = readonly [name: string, npy: Pieces];

/** fflate writes no ZIP64 records. The margin is for the directory. */
const MOST_BYTES: number = 2 ** 32 - 2 ** 24;
const ROLE_NAMES = { id: 'ids', label: 'labels' } as const;

function checkSize(bytes: number): void {
  if (bytes > MOST_BYTES) throw new InputError('A .npz file of more than 4 GiB cannot be written. Write Parquet.');
}

/** An archive of .npy files, which are stored as they come. */
async function* npzBytes(arrays: Iterable<NamedArray>): AsyncIterable<Uint8Array> {
  const ready: Uint8Array[] = [];
  const zip = new Zip((error, chunk) => {
    if (error) throw error;
    ready.push(chunk);
  });
  let size = 0;
  for (const [name, pieces] of arrays) {
    const file = new ZipPassThrough(`${name}.npy`);
    // A fixed date, so that the same arrays always give the same bytes.
    file.mtime = new Date(2000, 0, 1);
    zip.add(file);
    for await (const piece of pieces) {
      size += piece.length;
      checkSize(size);
      file.push(piece);
      yield* ready.splice(0);
    }
    file.push(new Uint8Array(), true);
  }
  zip.end();
  yield* ready;
}

/** The names that the reader looks for. Another column gives way, and none may lead out of a folder when unpacked. */
function arrayNames(fields: readonly OutputField[]): string[] {
  const reserved = fields.map((field) => (field.type === 'vector' ? 'X' : field.role && ROLE_NAMES[field.role]));
  const taken = new Set<string | undefined>(reserved);
  return fields.map((field, index) => {
    let name = reserved[index] ?? field.name.replace(/[/\\\p{Cc}]/gu, '_');
    while (!reserved[index] && taken.has(name)) name += '_';
    taken.add(name);
    return name;
  });
}

/** The vectors are written as they come. The other columns are held, since each array follows the one before. */
export async function* npzOfTable(table: OutputTable): AsyncIterable<Uint8Array> {
  const { fields, rows = 0 } = table;
  const names = arrayNames(fields);
  const held: Cell[][][] = fields.map(() => []);
  function hold(batch: OutputBatch): OutputBatch {
    for (const [index, { type }] of fields.entries()) if (type !== 'vector') held[index].push(cellsOf(batch, index));
    return batch;
  }
  async function* batches(): AsyncIterable<OutputBatch> {
    for await (const batch of table.batches) yield hold(batch);
  }
  const vector = fields.find((field) => field.type === 'vector');
  if (vector) checkSize((rows * vector.width * vector.bits) / 8);
  else for await (const batch of table.batches) hold(batch);
  function* arrays(): Iterable<NamedArray> {
    if (vector) yield ['X', vectorArray({ ...table, batches: batches() })];
    for (const [index, field] of fields.entries())
      if (field.type !== 'vector') yield [names[index], columnArray(field, held[index].flat())];
  }
  yield* npzBytes(arrays());
}
