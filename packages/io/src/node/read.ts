import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { describeValue, InputError } from '@mlrank/validate';
import { collect, type StreamedInput, streamed } from '../input.js';
import { explained } from './file-errors.js';

let standardInput: Promise<Uint8Array> | undefined;

function readStandardInput(): Promise<Uint8Array> {
  if (process.stdin.isTTY) throw new InputError('It is a terminal. Pipe the data in, or name a file.');
  standardInput ??= collect(process.stdin);
  return standardInput;
}

/** A file on disk, or standard input for "-". Nothing is read until it is needed. */
export function fromPath(path: string): StreamedInput {
  if (typeof path !== 'string' || path === '') {
    throw new InputError(`The path of a file must be text that is not empty, but it is ${describeValue(path)}.`);
  }
  const name = path === '-' ? 'standard input' : path;
  // A pipe can be read only once, so its bytes are kept.
  let piped: Promise<Uint8Array> | undefined;
  return {
    name,
    async *open(): AsyncIterable<Uint8Array> {
      try {
        if (path === '-') piped = readStandardInput();
        else if (!piped && !(await stat(path)).isFile()) piped = collect(createReadStream(path));
        yield* piped ? streamed({ name, bytes: await piped }).open() : createReadStream(path);
      } catch (error) {
        throw explained(error, 'Cannot read it');
      }
    },
  };
}
