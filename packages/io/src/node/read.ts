import { createReadStream } from 'node:fs';
import { open, stat } from 'node:fs/promises';
import { describeValue, InputError } from '@mlrank/validate';
import { collect, type StreamedInput, streamed } from '../input.js';
import { checkLimit } from '../limits.js';
import { explained } from './file-errors.js';

let standardInput: Promise<Uint8Array> | undefined;

function readStandardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY) throw new InputError('It is a terminal. Pipe the data in, or name a file.');
  standardInput ??= collect(process.stdin);
  return standardInput;
}

/** Node's readFile would take 512 KB at a time, and may share a small file's buffer with others. */
async function readWhole(path: string): Promise<Uint8Array<ArrayBuffer>> {
  const file = await open(path);
  try {
    const { size } = await file.stat();
    checkLimit('binary', size);
    const bytes = new Uint8Array(size);
    for (let at = 0; at < size; ) {
      const { bytesRead } = await file.read(bytes, at, size - at, at);
      if (bytesRead === 0) return bytes.slice(0, at);
      at += bytesRead;
    }
    return bytes;
  } finally {
    await file.close();
  }
}

/** A file on disk, or standard input for "-". Nothing is read until it is needed. */
export function fromPath(path: string): StreamedInput {
  if (typeof path !== 'string' || path === '') {
    throw new InputError(`The path of a file must be text that is not empty, but it is ${describeValue(path)}.`);
  }
  const name = path === '-' ? 'standard input' : path;
  // A pipe can be read only once, so its bytes are kept.
  let piped: Promise<Uint8Array> | undefined;
  async function pipedInput(): Promise<StreamedInput | undefined> {
    if (path === '-') piped = readStandardInput();
    else if (!piped && !(await stat(path)).isFile()) piped = collect(createReadStream(path));
    return piped && streamed({ name, bytes: await piped });
  }
  return {
    name,
    async *open(): AsyncIterable<Uint8Array> {
      try {
        yield* (await pipedInput())?.open() ?? createReadStream(path);
      } catch (error) {
        throw explained(error, 'Cannot read it');
      }
    },
    async readAll(): Promise<ArrayBuffer> {
      try {
        const pipe = await pipedInput();
        return (await (pipe ? collect(pipe.open()) : readWhole(path))).buffer;
      } catch (error) {
        throw explained(error, 'Cannot read it');
      }
    },
  };
}
