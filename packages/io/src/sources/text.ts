import { checkLimit } from '../limits.js';
import { inPieces, joinBytes } from './bytes.js';
import { utf8Reader } from './encoding.js';
import type { Source } from './source.js';

/** A file of text, whatever its encoding and its line endings. */
export interface TextFile {
  readonly name: string;
  /** Of the file as it is stored, if that is known. */
  readonly size?: number;
  /** The first lines: enough to tell the format and the layout. */
  readonly sample: readonly string[];
  /** UTF-8 in pieces of whole lines. Every line ends in a line feed alone, the last one too. */
  blocks(): AsyncIterable<Uint8Array>;
}

const [LINE_FEED, RETURN, CTRL_Z] = [10, 13, 26];
const SAMPLE_LINES = 200;
const SAMPLE_WORK: number = 2 ** 25;
const BLOCK_BYTES: number = 2 ** 18;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
export const utf8Text = (bytes: Uint8Array): string => decoder.decode(bytes);

/** In place. */
function withLineFeeds(block: Uint8Array): Uint8Array {
  let end = block.indexOf(RETURN);
  if (end < 0) return block;
  for (let at = end; at < block.length; at++) {
    const byte = block[at];
    block[end++] = byte === RETURN ? LINE_FEED : byte;
    if (byte === RETURN && block[at + 1] === LINE_FEED) at++;
  }
  return block.subarray(0, end);
}

/** The place after the last line ending. A return at the very end may have its line feed still to come. */
function lastBreak(chunk: Uint8Array): number {
  let end = chunk.at(-1) === RETURN ? chunk.length - 1 : chunk.length;
  while (end > 0 && chunk[end - 1] !== LINE_FEED && chunk[end - 1] !== RETURN) end--;
  return end;
}

async function* blocksOf(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let held: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of inPieces(chunks, 2 * BLOCK_BYTES)) {
    size += chunk.length;
    checkLimit('document', size);
    const end = size < BLOCK_BYTES ? 0 : lastBreak(chunk);
    if (end > 0) {
      yield withLineFeeds(joinBytes([...held, chunk.subarray(0, end)]));
      [held, size] = [[], chunk.length - end];
    }
    // A copy, since a stream may use its buffer again.
    held.push(new Uint8Array(chunk.subarray(end)));
  }
  const rest = joinBytes([...held, Uint8Array.of(0)]);
  // Old Windows programs end a file with Ctrl-Z.
  let end = rest[size - 1] === CTRL_Z ? size - 1 : size;
  if (end > 0 && rest[end - 1] !== LINE_FEED) rest[end++] = LINE_FEED;
  if (end > 0) yield withLineFeeds(rest.subarray(0, end));
}

/** Runs of lines without their endings, and the number of the first of each run, from 1. */
export async function* linesOf(file: Pick<TextFile, 'blocks'>): AsyncIterable<{ lines: string[]; first: number }> {
  let first = 1;
  for await (const block of file.blocks()) {
    const lines = utf8Text(block.subarray(0, -1)).split('\n');
    yield { lines, first };
    first += lines.length;
  }
}

async function firstLines(file: Pick<TextFile, 'blocks'>): Promise<string[]> {
  const sample: string[] = [];
  let size = 0;
  for await (const { lines } of linesOf(file)) {
    for (const line of lines) {
      size += line.length;
      // Long lines give a shorter sample.
      if (sample.push(line) >= SAMPLE_LINES || (sample.length > 2 && size * sample.length > SAMPLE_WORK)) return sample;
    }
  }
  return sample;
}

export async function openText(source: Source, encoding: string | undefined, warnings: string[]): Promise<TextFile> {
  const utf8 = utf8Reader(source, encoding, warnings);
  const blocks = (): AsyncIterable<Uint8Array> => blocksOf(utf8());
  return { name: source.name, size: source.size, sample: await firstLines({ blocks }), blocks };
}
