// A word and its vector in each row. word2vec and fastText begin with a line of the two sizes, and GloVe does not.
import { InputError, quote } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import type { BatchReader, Field } from '../../batches/batch.js';
import { batchesOfRows, type PlacedRow } from '../../batches/build.js';
import { scanDecimal } from '../../batches/decimal.js';
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import { joinBytes } from '../../sources/bytes.js';
import type { Source } from '../../sources/source.js';
import { type TextFile, utf8Text } from '../../sources/text.js';
import { isPlainNumber, type WordLayout } from './layouts.js';

const [LINE_FEED, SPACE] = [10, 32];

function wordFields(width: number): Field[] {
  checkLimit('columns', width);
  return [{ role: 'id' }, { role: 'matrix', width }];
}

function checkCount(stated: number | undefined, found: number): void {
  if (stated === undefined || stated === found) return;
  throw new InputError(
    `Its first line promises ${counted(stated, 'word')}, but it has ${found}. Copy it again, or correct that line.`,
  );
}

/** The numbers are counted from the end, since a word may have spaces in it, as GloVe's ". . ." has. */
function wordRow(line: string, position: number, width: number): PlacedRow {
  const parts = line.split(/[ \t]+/);
  if (parts[0] === '') parts.shift();
  const start = parts.length - width;
  if (start < 1 || (start > 1 && parts[start - 1].includes('.') && isPlainNumber(parts[start - 1]))) {
    throw new InputError(
      `Found a word and ${counted(parts.length - 1, 'value')} at line ${position}, but the vectors have ${width}. Correct that line.`,
    );
  }
  const vector = Float64Array.from(parts.slice(start), (part) => {
    if (isPlainNumber(part) || /^[-+]?nan$/i.test(part)) return Number(part);
    throw new InputError(`${quote(part)} at line ${position} is not a number. Correct that line.`);
  });
  return { cells: [parts.slice(0, start).join(' '), vector], position };
}

/** The usual line, of a word and numbers between single spaces, without a string for each number. */
function plainRow(line: Uint8Array, position: number, width: number): PlacedRow | undefined {
  const wordEnd = line.indexOf(SPACE);
  if (wordEnd < 1 || line.length < 2 * width) return undefined;
  const vector = new Float64Array(width);
  let at = wordEnd;
  for (let j = 0; j < width && at >= 0; j++) at = line[at] === SPACE ? scanDecimal(line, at + 1, vector, j) : -1;
  if (at < 0 || line[line[at] === SPACE ? at + 1 : at] !== LINE_FEED) return undefined;
  return { cells: [utf8Text(line.subarray(0, wordEnd)), vector], position };
}

export function openWordText(file: TextFile, { rows, width, firstLine }: WordLayout): BatchReader {
  async function* runs(): AsyncIterable<PlacedRow[]> {
    let [found, position] = [0, 0];
    for await (const block of file.blocks()) {
      const run: PlacedRow[] = [];
      for (let start = 0; start < block.length; ) {
        const line = block.subarray(start, block.indexOf(LINE_FEED, start) + 1);
        start += line.length;
        if (++position < firstLine) continue;
        const row = plainRow(line, position, width);
        const text = row ? '' : utf8Text(line).trimEnd();
        if (row || text) run.push(row ?? wordRow(text, position, width));
      }
      found += run.length;
      yield run;
    }
    checkCount(rows, found);
  }
  return {
    fields: wordFields(width),
    unit: 'line',
    rows,
    numbers: rows && rows * width,
    batches: () => batchesOfRows(runs()),
  };
}

/** After the first line, each word is followed by a space, its 32-bit floats, and perhaps a line feed. */
export function openWordBinary(source: Source, { rows = 0, width }: WordLayout): BatchReader {
  async function* runs(): AsyncIterable<PlacedRow[]> {
    let bytes: Uint8Array<ArrayBuffer> = new Uint8Array();
    let at = source.head.indexOf(LINE_FEED) + 1;
    let found = 0;
    for await (const chunk of source.chunks()) {
      [bytes, at] = [joinBytes([bytes.subarray(at), chunk]), Math.max(0, at - bytes.length)];
      const run: PlacedRow[] = [];
      for (
        let gap = bytes.indexOf(SPACE, at);
        gap >= 0 && gap + 4 * width < bytes.length;
        gap = bytes.indexOf(SPACE, at)
      ) {
        const word = utf8Text(bytes.subarray(bytes[at] === LINE_FEED ? at + 1 : at, gap));
        at = gap + 1 + 4 * width;
        run.push({ cells: [word, new Float32Array(bytes.buffer.slice(gap + 1, at))], position: ++found });
      }
      checkLimit('row', bytes.length - at);
      yield run;
    }
    if (bytes.subarray(at).some((byte) => byte !== LINE_FEED)) throw damaged('word2vec');
    checkCount(rows, found);
  }
  return { fields: wordFields(width), unit: 'row', rows, numbers: rows * width, batches: () => batchesOfRows(runs()) };
}
