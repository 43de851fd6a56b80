import { checkLimit } from '../limits.js';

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

/** The same bytes, in pieces no longer than `most`. */
export async function* inPieces(chunks: AsyncIterable<Uint8Array>, most: number): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) for (let at = 0; at < chunk.length; at += most) yield chunk.subarray(at, at + most);
}
