import { describeValue, InputError, isInputError } from '@mlrank/validate';
import { checkLimit } from './limits.js';
import { damaged } from './messages.js';

/** A file whose bytes come in pieces. `open` is called more than once, and must give the same bytes each time. */
export interface StreamedInput {
  readonly name: string;
  open(): AsyncIterable<Uint8Array>;
  /** Saves joining the pieces of a binary file. The buffer is a new one, which the reader may keep and change. */
  readAll?(): Promise<ArrayBuffer>;
}

/** A file to read. The name is for messages; the format is told from the bytes. */
export type Input = { readonly name: string; readonly bytes: Uint8Array | ArrayBuffer } | StreamedInput;

const CHUNK_BYTES: number = 2 ** 16;

export function streamed(input: Input): StreamedInput {
  if (typeof input?.name === 'string' && 'open' in input) return input;
  if (typeof input?.name !== 'string' || !('bytes' in input) || typeof input.bytes?.byteLength !== 'number') {
    throw new InputError(
      `A file must be { name, bytes }, or fromPath(path) of @mlrank/io/node, but it is ${describeValue(input)}.`,
    );
  }
  const bytes = ArrayBuffer.isView(input.bytes) ? input.bytes : new Uint8Array(input.bytes);
  return {
    name: input.name,
    async *open(): AsyncIterable<Uint8Array> {
      for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
    },
  };
}

export function joinBytes(parts: readonly Uint8Array[]): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(parts.reduce((size, part) => size + part.length, 0));
  let at = 0;
  for (const part of parts) {
    bytes.set(part, at);
    at += part.length;
  }
  return bytes;
}

/** All the bytes, or at least the first `enough`. */
export async function collect(chunks: AsyncIterable<Uint8Array>, enough = Infinity): Promise<Uint8Array<ArrayBuffer>> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    size += chunk.length;
    checkLimit('binary', size);
    if (size >= enough) break;
  }
  return joinBytes(parts);
}

/** Whether the bytes begin with `signature`, whose characters stand for one byte each. */
export function beginsWith(bytes: Uint8Array, signature: string): boolean {
  return [...signature].every((character, i) => bytes[i] === character.charCodeAt(0));
}

/** Unpacks as it is read, and verifies the checksum at the end, if the method has one. */
export async function* inflate(input: StreamedInput, method: CompressionFormat): AsyncIterable<Uint8Array> {
  const source = input.open()[Symbol.asyncIterator]();
  let readFailure: unknown;
  const packed = new ReadableStream<BufferSource>({
    async pull(controller: ReadableStreamDefaultController<BufferSource>): Promise<void> {
      const next = await source.next().catch((error) => {
        readFailure = error;
        throw error;
      });
      if (next.done) controller.close();
      else controller.enqueue(next.value as Uint8Array<ArrayBuffer>);
    },
  });
  const reader = packed.pipeThrough(new DecompressionStream(method)).getReader();
  let size = 0;
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) {
      size += next.value.length;
      checkLimit('unpacked', size);
      yield next.value;
    }
  } catch (error) {
    throw readFailure ?? (isInputError(error) ? error : damaged('compressed', error));
  } finally {
    // A stream that has failed cannot be cancelled, and its failure is already on its way.
    await reader.cancel().catch(() => undefined);
    await source.return?.();
  }
}
