// The LZ4 frame format. The decoders on npm either lack frames, or go on past the end of damaged input.

const MAGIC = 0x184d2204;
const [DICTIONARY_ID, CONTENT_SIZE, BLOCK_CHECKSUMS] = [1, 8, 16];
const STORED: number = 2 ** 31;
const SHORTEST_MATCH = 4;

/** Unpacks a block to `output` from `start`, and returns where it ends. A match may reach into earlier blocks. */
function unpackBlock(block: Uint8Array, output: Uint8Array, start: number): number {
  let [at, end] = [0, start];
  /** A length of 15 goes on in the next bytes, for as long as they are 255. */
  function lengthFrom(nibble: number): number {
    let length = nibble;
    for (let goesOn = nibble === 15; goesOn; goesOn = block[at++] === 255) length += block[at];
    return length;
  }
  for (;;) {
    const token = block[at++];
    const literals = lengthFrom(token >> 4);
    if (!(at + literals <= block.length && end + literals <= output.length)) throw new RangeError('Bad LZ4 literals.');
    if (literals > 32) output.set(block.subarray(at, at + literals), end);
    else for (let i = 0; i < literals; i++) output[end + i] = block[at + i];
    at += literals;
    end += literals;
    if (at === block.length) return end;
    const distance = block[at] | (block[at + 1] << 8);
    at += 2;
    const stop = end + lengthFrom(token & 15) + SHORTEST_MATCH;
    if (!(distance > 0 && distance <= end && stop <= output.length)) throw new RangeError('Bad LZ4 match.');
    for (; end < stop; end++) output[end] = output[end - distance];
  }
}

/** A frame that unpacks to exactly `size` bytes. Anything else throws a RangeError. */
export function unpackLz4(frame: Uint8Array, size: number): Uint8Array {
  const view = new DataView(frame.buffer, frame.byteOffset, frame.length);
  const flags = view.getUint8(4);
  if (view.getUint32(0, true) !== MAGIC || flags & DICTIONARY_ID) throw new RangeError('Not an LZ4 frame.');
  const output = new Uint8Array(size);
  let at = flags & CONTENT_SIZE ? 15 : 7;
  let end = 0;
  for (let header = view.getUint32(at, true); header !== 0; header = view.getUint32(at, true)) {
    const block = frame.subarray(at + 4, at + 4 + (header % STORED));
    if (header >= STORED) output.set(block, end);
    end = header >= STORED ? end + block.length : unpackBlock(block, output, end);
    at += 4 + block.length + (flags & BLOCK_CHECKSUMS ? 4 : 0);
  }
  if (end !== size) throw new RangeError('The LZ4 frame is too short.');
  return output;
}
