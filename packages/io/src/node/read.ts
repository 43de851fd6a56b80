import { createReadStream } from 'node:fs';
import { type FileHandle, open, stat } from 'node:fs/promises';
import { describeValue, InputError } from '@mlrank/validate';
import { collect } from '../sources/bytes.js';
import {
  checkedRanges,
  chunksOf,
  type Input,
  type PathInput,
  type Ranges,
  rangesOfBytes,
  type StreamedInput,
} from '../sources/source.js';
import { explained } from './file-errors.js';
import { shardsIn } from './folder.js';

// Most of the time of a large read goes into touching new memory, which several threads do sooner.
const [LANES, LEAST_LANE_BYTES] = [4, 2 ** 22];

let standardInput: Promise<Uint8Array> | undefined;

function readStandardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY) throw new InputError('It is a terminal. Pipe the data in, or name a file.');
  standardInput ??= collect(process.stdin);
  return standardInput;
}

async function fill(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let at = 0; at < bytes.length; ) {
    const { bytesRead } = await file.read(bytes, at, bytes.length - at, position + at);
    if (bytesRead === 0) throw new InputError('It changed while it was being read. Try again once it is complete.');
    at += bytesRead;
  }
}

/** The file is opened for each range, so that a reader that stops early has nothing to close. */
async function readRange(path: string, start: number, end: number): Promise<Uint8Array<ArrayBuffer>> {
  const file = await open(path);
  try {
    const bytes = new Uint8Array(end - start);
    const lane = Math.max(LEAST_LANE_BYTES, Math.ceil(bytes.length / LANES));
    const starts = Array.from({ length: Math.ceil(bytes.length / lane) }, (_, i) => i * lane);
    await Promise.all(starts.map((at) => fill(file, bytes.subarray(at, at + lane), start + at)));
    return bytes;
  } finally {
    await file.close();
  }
}

const reading = <T>(work: Promise<T>): Promise<T> =>
  work.catch((error) => Promise.reject(explained(error, 'Cannot read it')));

function pathInput(path: string, name: string): PathInput {
  // A pipe can be read only once, so its bytes are kept.
  let piped: Promise<Uint8Array> | undefined;
  async function findRanges(): Promise<Ranges> {
    if (path === '-') piped = readStandardInput();
    if (!piped) {
      const found = await stat(path);
      // Some files of the system claim to be empty.
      if (found.isFile() && found.size > 0)
        return checkedRanges(found.size, (start, end) => reading(readRange(path, start, end)));
      piped = collect(createReadStream(path));
    }
    return rangesOfBytes(await piped);
  }
  async function findFiles(): Promise<Input[] | undefined> {
    if (path === '-' || !(await stat(path)).isDirectory()) return undefined;
    return (await shardsIn(path)).map((shard) => pathInput(`${path}/${shard}`, shard));
  }
  const ranges = (): Promise<Ranges> => reading(findRanges());
  return {
    name,
    ranges,
    files: () => reading(findFiles()),
    async *open(): AsyncIterable<Uint8Array> {
      yield* chunksOf(await ranges());
    },
    async readAll(): Promise<ArrayBuffer> {
      const { size, read } = await ranges();
      return (await read(0, size)).buffer;
    },
  };
}

/** A file on disk, a folder of shards, or standard input for "-". Nothing is read until it is needed. */
export function fromPath(path: string): StreamedInput {
  if (typeof path !== 'string' || path === '') {
    throw new InputError(`The path of a file must be text that is not empty, but it is ${describeValue(path)}.`);
  }
  return pathInput(path, path === '-' ? 'standard input' : path);
}
