// Where bytes come from: memory, a file, an archive or a caller's own stream.
import { describeValue, InputError } from '@mlrank/validate';
import { checkLimit } from '../limits.js';
import { beginsWith, collect } from './bytes.js';
import { inflate } from './inflate.js';

/** A file whose bytes come in pieces. `open` is called more than once, and must give the same bytes each time. */
export interface StreamedInput {
  readonly name: string;
  open(): AsyncIterable<Uint8Array>;
  /** Saves joining the pieces of a binary file. The buffer is a new one, which the reader may keep and change. */
  readAll?(): Promise<ArrayBuffer>;
}

/** A file to read. The name is for messages; the format is told from the bytes. */
export type Input = { readonly name: string; readonly bytes: Uint8Array | ArrayBuffer } | StreamedInput;

/** Bytes that can be read in any order. */
export interface Ranges {
  readonly size: number;
  /** A new array that starts its buffer, and so suits any typed view. A range outside the file is an InputError. */
  read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>>;
}

/** What a path adds to a stream. */
export interface PathInput extends StreamedInput {
  ranges(): Promise<Ranges>;
  /** The files of a folder, named by their paths within it. Undefined for a file. */
  files(): Promise<Input[] | undefined>;
}

/** A file as the formats see it. */
export interface Source {
  readonly name: string;
  /** The first HEAD_BYTES, or all if there are fewer. */
  readonly head: Uint8Array;
  /** Unknown for a stream. */
  readonly size?: number;
  /** From the start, in pieces of any length, which must not be changed. */
  chunks(): AsyncIterable<Uint8Array>;
  /** A file on disk is not held. A pipe, or what was compressed, is held from the first call. */
  ranges(): Promise<Ranges>;
}

const HEAD_BYTES = 4096;
const CHUNK_BYTES: number = 2 ** 20;

/** Ranges that are checked before `read` is asked for them. */
export function checkedRanges(size: number, read: Ranges['read']): Ranges {
  return {
    size,
    async read(start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
      if (!(Number.isInteger(start) && Number.isInteger(end) && start >= 0 && start <= end && end <= size))
        throw new InputError('This file is damaged or cut short. Copy or save it again.');
      checkLimit('binary', end - start);
      return read(start, end);
    },
  };
}

// Not slice(), which for Node's Buffer gives a view.
export const rangesOfBytes = (bytes: Uint8Array): Ranges =>
  checkedRanges(bytes.length, async (start, end) => new Uint8Array(bytes.subarray(start, end)));

/** A part of a file, as a file. */
export const partOf = (whole: Ranges, offset: number, size: number): Ranges =>
  checkedRanges(size, (start, end) => whole.read(offset + start, offset + end));

/** Each piece is read while the one before it is in use. */
export async function* chunksOf({ size, read }: Ranges): AsyncIterable<Uint8Array> {
  const readFrom = (start: number): Promise<Uint8Array> => read(start, Math.min(size, start + CHUNK_BYTES));
  let next: Promise<Uint8Array> | undefined;
  for (let at = 0; at < size; at += CHUNK_BYTES) {
    const chunk = await (next ?? readFrom(at));
    next = at + CHUNK_BYTES < size ? readFrom(at + CHUNK_BYTES) : undefined;
    // A reader that stops here never hears of this failure.
    next?.catch(() => undefined);
    yield chunk;
  }
}

export async function sourceOfRanges(name: string, ranges: Ranges): Promise<Source> {
  const head = await ranges.read(0, Math.min(ranges.size, HEAD_BYTES));
  return { name, head, size: ranges.size, chunks: () => chunksOf(ranges), ranges: async () => ranges };
}

export async function sourceOfStream(input: StreamedInput): Promise<Source> {
  const head = (await collect(input.open(), HEAD_BYTES)).subarray(0, HEAD_BYTES);
  const hold = async (): Promise<Ranges> =>
    rangesOfBytes(input.readAll ? new Uint8Array(await input.readAll()) : await collect(input.open()));
  let held: Promise<Ranges> | undefined;
  return { name: input.name, head, chunks: () => input.open(), ranges: () => (held ??= hold()) };
}

export function checkInput(input: Input): void {
  if (typeof input?.name === 'string' && ('open' in input || typeof input.bytes?.byteLength === 'number')) return;
  throw new InputError(
    `A file must be { name, bytes }, or fromPath(path) of @mlrank/io/node, but it is ${describeValue(input)}.`,
  );
}

/** The bytes of a file, unpacked if they are gzipped. */
export async function openSource(input: Input): Promise<Source> {
  const ranges =
    'open' in input
      ? await (input as Partial<PathInput>).ranges?.()
      : rangesOfBytes(ArrayBuffer.isView(input.bytes) ? input.bytes : new Uint8Array(input.bytes));
  const source = await (ranges ? sourceOfRanges(input.name, ranges) : sourceOfStream(input as StreamedInput));
  if (!beginsWith(source.head, '\x1f\x8b')) return source;
  return sourceOfStream({ name: input.name, open: () => inflate(source.chunks(), 'gzip') });
}
