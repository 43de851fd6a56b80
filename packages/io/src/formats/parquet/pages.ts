// The pages of one column chunk. hyparquet parses their headers, unpacks them and decodes their values; the levels and
// the dictionary are followed here, because it would make a JavaScript array of every value and of every level.
import type { ColumnMetaData, PageHeader } from 'hyparquet';
import { alpDecode } from 'hyparquet/src/alp.js';
import { parquetHeader } from 'hyparquet/src/column.js';
import { convert, DEFAULT_PARSERS } from 'hyparquet/src/convert.js';
import { decompressPage } from 'hyparquet/src/datapage.js';
import { byteStreamSplit } from 'hyparquet/src/encoding.js';
import { readPlain } from 'hyparquet/src/plain.js';
import { compressors } from 'hyparquet-compressors';
import type { Floats } from '../../batches/batch.js';
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import { crc32 } from '../../sources/crc32.js';
import type { Ranges } from '../../sources/source.js';
import { unpackZstd } from '../../sources/zstd.js';
import { decodeNumbers } from '../arrays/ndarray.js';
import { deltaBytes, deltaIntegers } from './deltas.js';
import type { Leaf } from './leaves.js';
import { Runs } from './runs.js';

export type Values = Floats | unknown[];
type Decoded = Parameters<typeof convert>[0];
type Reader = Parameters<typeof readPlain>[0];

export interface Page {
  /** How many pairs of levels are yet to be read. */
  left: number;
  readonly repetitions: Runs;
  readonly definitions: Runs;
  /** The next values that are present. */
  take(count: number): Values;
}

const CODECS = { ...compressors, ZSTD: unpackZstd };
const LOOK_AHEAD: number = 2 ** 14;

const readerOf = (bytes: Uint8Array): Reader => ({
  view: new DataView(bytes.buffer, bytes.byteOffset, bytes.length),
  offset: 0,
});
const widthOf = (level: number): number => 32 - Math.clz32(level);
const isCount = (value: unknown, most: number): boolean =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= most;

/** Numbers become floats, unless that would round an integer. */
function toValues(decoded: Decoded, { element, schemaPath }: Leaf): Values {
  const decoder = { element, schemaPath, parsers: DEFAULT_PARSERS } as Parameters<typeof convert>[1];
  const values = convert(decoded, decoder);
  if (element.logical_type?.type === 'FLOAT16') return Float32Array.from(values as number[]);
  if (values instanceof Float32Array || values instanceof Float64Array || Array.isArray(values)) return values;
  const floats = new Float64Array(values.length);
  for (let i = 0; i < floats.length; i++) floats[i] = Number(values[i]);
  return floats.every(Number.isSafeInteger) ? floats : Array.from(values as ArrayLike<unknown>);
}

function decodeValues(bytes: Uint8Array, encoding: string, count: number, leaf: Leaf): Values {
  const { type = 'BYTE_ARRAY', type_length, logical_type } = leaf.element;
  const reader = readerOf(bytes);
  if (count === 0) return [];
  // Only runs and differences can take less than a bit for each value.
  checkLimit(encoding === 'RLE' || encoding.startsWith('DELTA') ? 'rows' : 'numbers', count / 8);
  if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
    const bits =
      type === 'BOOLEAN'
        ? 1
        : type === 'FIXED_LEN_BYTE_ARRAY'
          ? 8 * (type_length ?? 0)
          : /64|DOUBLE/.test(type)
            ? 64
            : 32;
    if (!(bits > 0 && count * bits <= 8 * bytes.length)) throw damaged('Parquet');
    if (encoding === 'PLAIN' && logical_type?.type === 'FLOAT16')
      return decodeNumbers(bytes.subarray(0, 2 * count), 'f2', false) as Floats;
    const decode =
      encoding === 'PLAIN'
        ? readPlain(reader, type, count, type_length)
        : byteStreamSplit(reader, count, type, type_length);
    return toValues(decode, leaf);
  }
  if (encoding === 'ALP') return toValues(alpDecode(reader, count, type), leaf);
  if (encoding === 'DELTA_BINARY_PACKED') {
    const integers = type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count);
    return toValues(deltaIntegers(reader, integers), leaf);
  }
  if (encoding.startsWith('DELTA')) return toValues(deltaBytes(reader, count, encoding === 'DELTA_BYTE_ARRAY'), leaf);
  if (encoding !== 'RLE') throw damaged('Parquet');
  const values = new Array(count);
  new Runs(bytes.subarray(4), 1).lookUp([false, true], values);
  return toValues(values, leaf);
}

/** The repetition levels, the definition levels and the values of a data page. */
function sectionsOf(
  header: PageHeader,
  stored: Uint8Array,
  leaf: Leaf,
  unpack: (bytes: Uint8Array, size: number) => Uint8Array,
): Uint8Array[] {
  const second = header.data_page_header_v2;
  if (second) {
    const { repetition_levels_byte_length: middle, definition_levels_byte_length: length, is_compressed } = second;
    if (!isCount(middle, stored.length) || !isCount(length, stored.length - middle)) throw damaged('Parquet');
    const [rest, size] = [stored.subarray(middle + length), header.uncompressed_page_size - middle - length];
    return [
      stored.subarray(0, middle),
      stored.subarray(middle, middle + length),
      is_compressed && size > 0 ? unpack(rest, size) : rest,
    ];
  }
  let rest = unpack(stored, header.uncompressed_page_size);
  const levels = [leaf.depth, leaf.valueLevel].map((most) => {
    const end = most === 0 ? 0 : 4 + readerOf(rest).view.getUint32(0, true);
    const own = rest.subarray(4, end);
    rest = rest.subarray(end);
    return own;
  });
  return [...levels, rest];
}

function countPresent(definitions: Runs, total: number, valueLevel: number): number {
  let present = 0;
  for (let left = total; left > 0; definitions.count = 0) {
    const isPresent = definitions.peek() === valueLevel;
    const count = Math.min(left, definitions.count);
    present += isPresent ? count : 0;
    left -= count;
  }
  return present;
}

function valueTaker(bytes: Uint8Array, encoding: string, count: number, leaf: Leaf, dictionary?: Values): Page['take'] {
  if (encoding.endsWith('_DICTIONARY') && count > 0) {
    if (!dictionary) throw damaged('Parquet');
    const places = new Runs(bytes.subarray(1), bytes[0]);
    return (wanted) => {
      const values = new (dictionary.constructor as new (length: number) => Values)(wanted);
      places.lookUp<unknown>(dictionary, values);
      return values;
    };
  }
  const values = decodeValues(bytes, encoding, count, leaf);
  let at = 0;
  return (wanted) => {
    at += wanted;
    return Array.isArray(values) ? values.slice(at - wanted, at) : values.subarray(at - wanted, at);
  };
}

/** Each page as it is stored, read when it is asked for. */
async function* storedPages(file: Ranges, chunk: ColumnMetaData): AsyncIterable<[PageHeader, Uint8Array]> {
  let at = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  const end = at + Number(chunk.total_compressed_size);
  let held: Uint8Array = new Uint8Array();
  async function hold(length: number): Promise<void> {
    if (held.length < Math.min(length, end - at)) held = await file.read(at, Math.min(end, at + length + LOOK_AHEAD));
  }
  // A header's length is not stored, and its statistics may be long.
  async function readHeader(length: number): Promise<[PageHeader, number]> {
    await hold(length);
    const reader = readerOf(held);
    try {
      return [parquetHeader(reader), reader.offset];
    } catch (error) {
      if (held.length >= end - at || length > 2 ** 24) throw error;
      return readHeader(4 * held.length);
    }
  }
  while (at < end) {
    const [header, start] = await readHeader(256);
    const length = start + header.compressed_page_size;
    if (!isCount(header.compressed_page_size, end - at - start)) throw damaged('Parquet');
    if (!isCount(header.uncompressed_page_size, Number(chunk.total_uncompressed_size))) throw damaged('Parquet');
    await hold(length);
    const stored = held.subarray(start, length);
    if (header.crc !== undefined && header.crc >>> 0 !== crc32(stored)) throw damaged('Parquet');
    [held, at] = [held.subarray(length), at + length];
    yield [header, stored];
  }
}

export async function* dataPages(file: Ranges, chunk: ColumnMetaData, leaf: Leaf): AsyncGenerator<Page, undefined> {
  const unpack = (bytes: Uint8Array, size: number): Uint8Array => decompressPage(bytes, size, chunk.codec, CODECS);
  let dictionary: Values | undefined;
  let unread = Number(chunk.num_values);
  if (unread === 0) return;
  for await (const [header, stored] of storedPages(file, chunk)) {
    if (header.dictionary_page_header) {
      const { num_values } = header.dictionary_page_header;
      if (!isCount(num_values, Infinity)) throw damaged('Parquet');
      dictionary =
        num_values === 0 ? [] : decodeValues(unpack(stored, header.uncompressed_page_size), 'PLAIN', num_values, leaf);
    }
    const own = header.data_page_header_v2 ?? header.data_page_header;
    if (!own) continue;
    const { num_values: left, encoding } = own;
    if (!isCount(left, unread)) throw damaged('Parquet');
    const [repetitions, definitions, values] = sectionsOf(header, stored, leaf, unpack);
    const present = countPresent(new Runs(definitions, widthOf(leaf.valueLevel)), left, leaf.valueLevel);
    yield {
      left,
      repetitions: new Runs(repetitions, widthOf(leaf.depth)),
      definitions: new Runs(definitions, widthOf(leaf.valueLevel)),
      take: valueTaker(values, encoding, present, leaf, dictionary),
    };
    unread -= left;
    if (unread === 0) return;
  }
  throw damaged('Parquet');
}
