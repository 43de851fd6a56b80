import { InputError, quote } from '@mlrank/validate';
import { beginsWith, collect, type StreamedInput } from './input.js';
import { checkLimit } from './limits.js';

export interface TextFile {
  /** The first lines: enough to tell the format and the layout. */
  readonly sample: readonly string[];
  /** Calls `visit` with each line and its number, from 1. */
  scan(visit: (text: string, line: number) => void): Promise<void>;
}

const SAMPLE_LINES = 200;
const SAMPLE_WORK: number = 2 ** 25;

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
  throw new InputError(
    'It has zero bytes, so it is not text, nor is it a known binary format. ' +
      'Save it as CSV, xlsx, JSON, Parquet, .npy, .npz or .mat (-v7).',
  );
}

async function isUtf8(input: StreamedInput): Promise<boolean> {
  const decode = strictDecoder('utf-8');
  const accepts = (chunk?: Uint8Array): boolean => {
    try {
      decode(chunk);
      return true;
    } catch {
      return false;
    }
  };
  for await (const chunk of input.open()) if (!accepts(chunk)) return false;
  return accepts();
}

async function* lineBatches(input: StreamedInput, decode: Decode): AsyncIterable<string[]> {
  let partial = '';
  let endedInReturn = false;
  for await (const chunk of input.open()) {
    const text = decode(chunk);
    if (text === '') continue;
    const lines = text.slice(endedInReturn && text[0] === '\n' ? 1 : 0).split(/\r\n?|\n/);
    endedInReturn = text.endsWith('\r');
    lines[0] = partial + lines[0];
    checkLimit('document', lines[0].length);
    partial = lines.pop() as string;
    yield lines;
  }
  partial += decode();
  // Old Windows programs end a file with Ctrl-Z.
  yield [partial.endsWith('\x1a') ? partial.slice(0, -1) : partial];
}

/** A file that is mostly UTF-8 is damaged, or joined from two. Read as a code page, it would be garbled. */
async function checkNotMixed(input: StreamedInput): Promise<void> {
  const lenient = new TextDecoder();
  let [line, good, bad, firstBad] = [0, 0, 0, 0];
  for await (const lines of lineBatches(input, (chunk) => lenient.decode(chunk, { stream: chunk !== undefined }))) {
    for (const text of lines) {
      line++;
      if (!text.includes('\ufffd')) good += Number(/\P{ASCII}/u.test(text));
      else if (bad++ === 0) firstBad = line;
    }
  }
  if (good >= bad)
    throw new InputError(`It is UTF-8 text, except at line ${firstBad}. Correct that line, or give --encoding.`);
}

async function firstLines(input: StreamedInput, encoding: string): Promise<string[]> {
  const sample: string[] = [];
  let size = 0;
  for await (const lines of lineBatches(input, strictDecoder(encoding))) {
    for (const line of lines) {
      size += line.length;
      // Long lines give a shorter sample.
      if (sample.push(line) >= SAMPLE_LINES || (sample.length > 2 && size * sample.length > SAMPLE_WORK)) return sample;
    }
  }
  return sample;
}

export async function openText(
  input: StreamedInput,
  stated: string | undefined,
  warnings: string[],
): Promise<TextFile> {
  const head = (await collect(input.open(), 4096)).subarray(0, 4096);
  let found = stated ?? markedEncoding(head);
  if (found === undefined && !(await isUtf8(input))) {
    await checkNotMixed(input);
    warnings.push('It is not UTF-8, so it was read as windows-1252. If names look wrong, give --encoding.');
    found = 'windows-1252';
  }
  const encoding = found ?? 'utf-8';
  return {
    sample: await firstLines(input, encoding),
    async scan(visit: (text: string, line: number) => void): Promise<void> {
      let line = 0;
      for await (const lines of lineBatches(input, strictDecoder(encoding)))
        for (const text of lines) visit(text, ++line);
    },
  };
}
