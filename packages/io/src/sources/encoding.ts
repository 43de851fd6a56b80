// Text in any encoding, as UTF-8.
import { InputError, quote } from '@mlrank/validate';
import { beginsWith } from './bytes.js';
import type { Source } from './source.js';

/** Decodes successive chunks; no chunk means the end. */
type Decode = (chunk?: Uint8Array) => string;

function strictDecoder(encoding: string): Decode {
  let decoder: TextDecoder;
  try {
    decoder = new TextDecoder(encoding, { fatal: true });
  } catch {
    throw new InputError(`The encoding ${quote(encoding)} is not known. Give --encoding a name such as windows-1250.`);
  }
  return (chunk) => {
    try {
      // Always as a stream: otherwise Node reads windows-1252 as Latin-1, and loses the euro sign.
      return chunk ? decoder.decode(chunk, { stream: true }) : decoder.decode();
    } catch {
      throw new InputError(`It is not valid ${encoding} text. Name its encoding with --encoding, or save it as UTF-8.`);
    }
  };
}

function markedEncoding(head: Uint8Array): string | undefined {
  if (beginsWith(head, '\xff\xfe\0\0') || beginsWith(head, '\0\0\xfe\xff')) {
    throw new InputError('It is UTF-32 text, which cannot be read. Save it as UTF-8.');
  }
  if (beginsWith(head, '\xef\xbb\xbf')) return 'utf-8';
  if (beginsWith(head, '\xff\xfe')) return 'utf-16le';
  if (beginsWith(head, '\xfe\xff')) return 'utf-16be';
  // Digits and separators in UTF-16 have a zero byte, always on the same side.
  const zeros = [0, 0];
  for (const [i, byte] of head.entries()) if (byte === 0) zeros[i % 2]++;
  if (zeros[1] > head.length / 8 + 4 * zeros[0]) return 'utf-16le';
  if (zeros[0] > head.length / 8 + 4 * zeros[1]) return 'utf-16be';
  if (zeros[0] + zeros[1] === 0) return undefined;
  if (head.filter((byte) => byte < 9).length <= 1 + head.length / 100) {
    const line = head.subarray(0, head.indexOf(0)).filter((byte) => byte === 10).length + 1;
    throw new InputError(`It has a zero byte at line ${line}, which text cannot have. Remove it.`);
  }
  throw new InputError(
    'It is not text, nor a binary format that can be read. ' +
      'Save it as CSV, xlsx, JSON, Parquet, Arrow, .npy, .npz or .mat (-v7).',
  );
}

function joinedBits(values: Int32Array): number {
  let bits = 0;
  for (let i = 0; i < values.length; i++) bits |= values[i];
  return bits;
}

/** Four bytes at a time, but for those at the ends. */
function isAscii(bytes: Uint8Array): boolean {
  const start = Math.min(bytes.length, -bytes.byteOffset & 3);
  const count = (bytes.length - start) >> 2;
  const words = count > 0 ? new Int32Array(bytes.buffer, bytes.byteOffset + start, count) : new Int32Array();
  const others = Int32Array.of(...bytes.subarray(0, start), ...bytes.subarray(start + 4 * count));
  return ((joinedBits(words) | joinedBits(others)) & 0x80808080) === 0;
}

/** A file that is mostly UTF-8 is damaged, or joined from two. Read as a code page, it would be garbled. */
async function isUtf8(source: Source): Promise<boolean> {
  const decode = strictDecoder('utf-8');
  const accepts = (chunk?: Uint8Array): boolean => {
    try {
      decode(chunk);
      return true;
    } catch {
      return false;
    }
  };
  let isValid = true;
  for await (const chunk of source.chunks()) {
    isValid = accepts(chunk);
    if (!isValid) break;
  }
  if (isValid && accepts()) return true;

  const lenient = new TextDecoder();
  let [line, good, bad, firstBad, lastGood, lastBad] = [1, 0, 0, 0, 0, 0];
  function count(text: string): void {
    for (const [found] of text.matchAll(/\r\n?|\n|\P{ASCII}/gu)) {
      if (found < ' ') line++;
      else if (found === '\ufffd') {
        firstBad ||= line;
        if (lastBad < line) [bad, good] = [bad + 1, good - Number(lastGood === line)];
        lastBad = line;
      } else if (lastGood < line && lastBad < line) [good, lastGood] = [good + 1, line];
    }
  }
  for await (const chunk of source.chunks()) count(lenient.decode(chunk, { stream: true }));
  count(lenient.decode());
  if (good < bad) return false;
  throw new InputError(`It is UTF-8 text, except at line ${firstBad}. Correct that line, or give --encoding.`);
}

/**
 * Makes the function that reads a file as UTF-8 without a byte-order mark. ASCII is the same in every encoding that
 * is guessed, so the guess, which takes a pass over the file, waits for the first other byte.
 */
export function utf8Reader(
  source: Source,
  stated: string | undefined,
  warnings: string[],
): () => AsyncIterable<Uint8Array> {
  const known = stated ?? markedEncoding(source.head);
  let guessed: Promise<string> | undefined;
  async function guess(): Promise<string> {
    if (await isUtf8(source)) return 'utf-8';
    warnings.push('It is not UTF-8, so it was read as windows-1252. If names look wrong, give --encoding.');
    return 'windows-1252';
  }
  return async function* () {
    const encoder = new TextEncoder();
    let decode = known === undefined ? undefined : strictDecoder(known);
    let isChecked = false;
    for await (const chunk of source.chunks()) {
      if (!decode && !isChecked && !isAscii(chunk)) {
        guessed ??= guess();
        const encoding = await guessed;
        if (encoding === 'utf-8') isChecked = true;
        else decode = strictDecoder(encoding);
      }
      yield decode ? encoder.encode(decode(chunk)) : chunk;
    }
    if (decode) yield encoder.encode(decode());
  };
}
