import { isInputError } from '@mlrank/validate';
import { checkLimit } from '../limits.js';
import { damaged } from '../messages.js';
import { inPieces } from './bytes.js';

// Deflate unpacks a thousandfold at most, so small pieces keep a reader that stops early from waiting for the rest.
const PIECE_BYTES: number = 2 ** 16;

/** Unpacks as it is read, and verifies the checksum at the end, if the method has one. */
export async function* inflate(
  chunks: AsyncIterable<Uint8Array>,
  method: CompressionFormat,
  format = 'compressed',
): AsyncIterable<Uint8Array> {
  const source = inPieces(chunks, PIECE_BYTES);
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
    throw readFailure ?? (isInputError(error) ? error : damaged(format, error));
  } finally {
    // A stream that has failed cannot be cancelled, and its failure is already on its way.
    await reader.cancel().catch(() => undefined);
    await source.return(undefined);
  }
}
