// Finds the messages of an Arrow file or stream, so that they can be decoded one at a time. The decoder trusts every
// length that it meets, so each is checked here first. The numbers of fields are those of Arrow's .fbs schemas.
import { InputError } from '@mlrank/validate';
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import { beginsWith, joinBytes } from '../../sources/bytes.js';
import type { Ranges } from '../../sources/source.js';
import { FlatTable } from './flatbuffer.js';

const MESSAGE = { version: 0, type: 1, header: 2, bodyLength: 3, metadata: 4 };
const FOOTER = { version: 0, schema: 1, dictionaries: 2, records: 3 };
const SCHEMA = { endianness: 0, fields: 1, metadata: 2 };
const FIELD = { typeId: 2, type: 3, children: 5, metadata: 6 };
const RECORDS = { length: 0, nodes: 1, buffers: 2, compression: 3, variadicCounts: 4 };
const DICTIONARY = { id: 0, data: 1, isDelta: 2 };
const [SCHEMA_MESSAGE, DICTIONARY_MESSAGE, RECORDS_MESSAGE] = [1, 2, 3];
const [DECIMAL, UNION] = [7, 14];
const CONTINUATION = -1;
/** How many times its size a buffer can unpack to, with LZ4 and with Zstandard. */
const MOST_GAIN = [255, 2 ** 15];
/** A column of nulls or of runs takes no bytes for each row. */
const FREE_ROWS: number = 2 ** 20;

interface Message {
  readonly type: number;
  readonly header: FlatTable;
  readonly start: number;
  readonly bodyStart: number;
  readonly end: number;
}

interface BatchMessage {
  readonly rows: number;
  /** The number of values in its longest column. */
  readonly values: number;
  /** Set if it holds a dictionary, and not rows. */
  readonly dictionary?: { id: number; isDelta: boolean };
  read(): Promise<Uint8Array>;
}

export interface ArrowMessages {
  readonly schema: Uint8Array;
  /** Each dictionary comes before the rows that use it. */
  readonly batches: BatchMessage[];
}

function check(isSound: unknown): asserts isSound {
  if (!isSound) throw damaged('Arrow');
}

const int32At = async (file: Ranges, at: number): Promise<number> =>
  new Int32Array((await file.read(at, at + 4)).buffer)[0];

/** Undefined at the end of a stream. Before version 0.15, Arrow wrote no continuation mark. */
async function messageAt(file: Ranges, start: number): Promise<Message | undefined> {
  if (start === file.size) return undefined;
  const prefix = (await int32At(file, start)) === CONTINUATION ? 8 : 4;
  const bodyStart = start + prefix + (await int32At(file, start + prefix - 4));
  if (bodyStart === start + prefix) return undefined;
  const message = FlatTable.root(await file.read(start + prefix, bodyStart));
  const [header, end] = [message.table(MESSAGE.header), bodyStart + message.integer(MESSAGE.bodyLength, 8)];
  check(header && end >= bodyStart && end <= file.size);
  message.tables(MESSAGE.metadata);
  // Before version 4, which has the code 3, buffers were described differently.
  check(message.integer(MESSAGE.version, 2) >= 3);
  return { type: message.integer(MESSAGE.type, 1), header, start, bodyStart, end };
}

function checkSchema(schema: FlatTable, bytes: number): void {
  if (schema.integer(SCHEMA.endianness, 2) !== 0)
    throw new InputError('It is big-endian Arrow, which cannot be read. Save it as Parquet.');
  // Damaged offsets can make fields share their children, and so make a few bytes stand for a vast tree.
  let room = bytes / 4 - schema.tables(SCHEMA.metadata).length;
  function checkField(field: FlatTable, depth: number): void {
    checkLimit('nesting', depth);
    room -= 1 + field.tables(FIELD.metadata).length;
    const [typeId, type] = [field.integer(FIELD.typeId, 1), field.table(FIELD.type)];
    check(type && room >= 0);
    if (typeId === UNION) type.structs(1, [4]);
    if (typeId === DECIMAL) check(Math.abs(type.integer(1, 4)) <= 76);
    for (const child of field.tables(FIELD.children)) checkField(child, depth + 1);
  }
  for (const field of schema.tables(SCHEMA.fields)) checkField(field, 1);
}

/** The bytes that the buffers take once unpacked. A packed buffer begins with that length, or −1 if it is stored. */
function unpackedBytes(records: FlatTable, body: Uint8Array): number {
  const compression = records.table(RECORDS.compression);
  const view = new DataView(body.buffer, body.byteOffset, body.length);
  let total = 0;
  for (const [offset, length] of records.structs(RECORDS.buffers, [8, 8])) {
    check(offset >= 0 && length >= 0 && offset + length <= body.length);
    const size = compression && length > 0 ? Number(view.getBigInt64(offset, true)) : length;
    check(size >= -1 && size <= length * MOST_GAIN[compression?.integer(0, 1) ?? 0]);
    total += Math.max(size, length);
  }
  return total;
}

function batchMessage(file: Ranges, message: Message | undefined): BatchMessage {
  check(message?.type === RECORDS_MESSAGE || message?.type === DICTIONARY_MESSAGE);
  const { type, header, start, bodyStart, end } = message;
  const records = type === RECORDS_MESSAGE ? header : header.table(DICTIONARY.data);
  check(records);
  const rows = records.integer(RECORDS.length, 8);
  const nodes = records.structs(RECORDS.nodes, [8, 8]);
  check(rows >= 0 && nodes.every(([length, gaps]) => gaps >= 0 && gaps <= length));
  check(nodes.length === 0 || nodes[0][0] === rows);
  const buffers = records.structs(RECORDS.buffers, [8, 8]).length;
  check(records.structs(RECORDS.variadicCounts, [8]).every(([count]) => count <= buffers));
  const values = nodes.reduce((most, [length]) => Math.max(most, length), 0);
  // Every value takes a bit at least.
  const holds = (bytes: number): boolean => values <= Math.max(FREE_ROWS, 8 * bytes);
  check(holds((end - bodyStart) * (records.table(RECORDS.compression) ? MOST_GAIN[1] : 1)));

  return {
    rows,
    values,
    ...(type === DICTIONARY_MESSAGE && {
      dictionary: { id: header.integer(DICTIONARY.id, 8), isDelta: header.integer(DICTIONARY.isDelta, 1) !== 0 },
    }),
    async read(): Promise<Uint8Array> {
      const bytes = await file.read(start, end);
      const size = unpackedBytes(records, bytes.subarray(bodyStart - start));
      check(holds(size));
      checkLimit('binary', size);
      return bytes;
    },
  };
}

/** A message whose header is the footer's schema. Polars leaves out the copy that should begin the file. */
function schemaMessage(footer: Uint8Array, schema: FlatTable, version: number): Uint8Array {
  const [tableAt, footerAt] = [16, 32];
  const vtable = Uint16Array.of(10, 12, 8, 10, 4, 0);
  const table = Int32Array.of(
    tableAt - 4,
    footerAt + schema.position - (tableAt + 4),
    version | (SCHEMA_MESSAGE << 16),
    0,
  );
  const prefix = Int32Array.of(CONTINUATION, footerAt + footer.length, tableAt);
  return joinBytes([...[prefix, vtable, table].map(({ buffer }) => new Uint8Array(buffer)), footer]);
}

async function fileMessages(file: Ranges): Promise<ArrowMessages> {
  const end = file.size - 10;
  check(end > 0 && beginsWith(await file.read(end + 4, file.size), 'ARROW1'));
  const bytes = await file.read(end - (await int32At(file, end)), end);
  const footer = FlatTable.root(bytes);
  const schema = footer.table(FOOTER.schema);
  check(schema);
  checkSchema(schema, bytes.length);
  const batches: BatchMessage[] = [];
  for (const list of [FOOTER.dictionaries, FOOTER.records])
    for (const [start] of footer.structs(list, [8, 8, 8]))
      batches.push(batchMessage(file, await messageAt(file, start)));
  return { schema: schemaMessage(bytes, schema, footer.integer(FOOTER.version, 2)), batches };
}

async function streamMessages(file: Ranges): Promise<ArrowMessages> {
  const first = await messageAt(file, 0);
  check(first?.type === SCHEMA_MESSAGE);
  checkSchema(first.header, first.end);
  const batches: BatchMessage[] = [];
  let end = first.end;
  for (let next = await messageAt(file, end); next; next = await messageAt(file, end)) {
    batches.push(batchMessage(file, next));
    end = next.end;
  }
  // Only the mark of the end may follow. More would be rows that were passed over in silence.
  check(file.size - end <= 8);
  return { schema: await file.read(0, first.end), batches };
}

export async function findMessages(file: Ranges): Promise<ArrowMessages> {
  return beginsWith(await file.read(0, 6), 'ARROW1') ? fileMessages(file) : streamMessages(file);
}
