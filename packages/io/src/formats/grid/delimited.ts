import { isInputError } from '@mlrank/validate';
import type { Batch, BatchReader } from '../../batches/batch.js';
import { checkLimit } from '../../limits.js';
import type { OpenOptions } from '../../options.js';
import { joinBytes } from '../../sources/bytes.js';
import type { TextFile } from '../../sources/text.js';
import { batchMaker, textReader } from './cell-columns.js';
import { type GridRow, readLayout, SAMPLE_ROWS } from './grid.js';
import { commonest, hasKnownName, type Row } from './layout.js';
import { type Dialect, noRows, type Rows, Scanner, SPACES } from './scanner.js';

/** A tie goes to the first, so that 1,5;2,5 is two numbers. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', SPACES];
const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', SPACES],
]);
const SAMPLE_BYTES: number = 2 ** 17;
const SAMPLE_CELLS = 2000;
const FEWEST_SAMPLE_LINES = 4;
// A block has no more than this before its last line.
const BLOCK_SLACK: number = 2 ** 21;

interface Sample {
  readonly widths: number[];
  /** How many lines each row takes. */
  readonly heights: number[];
  /** Its cells are made into text only on request. */
  rowAt(row: number): GridRow;
}

/** The first bytes of the file, and whether they are all. */
interface Head {
  readonly bytes: Uint8Array;
  readonly isWhole: boolean;
}

async function readHead(file: TextFile): Promise<Head> {
  const blocks: Uint8Array[] = [];
  let [size, lines] = [0, 0];
  for await (const block of file.blocks()) {
    if (size >= SAMPLE_BYTES && lines >= FEWEST_SAMPLE_LINES) return { bytes: joinBytes(blocks), isWhole: false };
    checkLimit('row', block.length - BLOCK_SLACK);
    blocks.push(block);
    size += block.length;
    for (let at = block.indexOf(10); at >= 0 && lines < FEWEST_SAMPLE_LINES; at = block.indexOf(10, at + 1)) lines++;
  }
  return { bytes: joinBytes(blocks), isWhole: true };
}

/** Wide or long rows give a shorter sample. */
function isEnough({ lines: { length }, bounds, end }: Rows): boolean {
  if (length >= SAMPLE_ROWS || (length >= SAMPLE_ROWS / 8 && bounds[length] >= SAMPLE_CELLS)) return true;
  return length >= FEWEST_SAMPLE_LINES && end >= SAMPLE_BYTES;
}

function sampleOf({ bytes, isWhole }: Head, dialect: Dialect): Sample {
  const [scanner, rows] = [new Scanner(dialect), noRows()];
  const heights: number[] = [];
  try {
    while (!isEnough(rows)) {
      scanner.scan(bytes, rows, isWhole, heights.length + 1);
      if (rows.lines.length === heights.length) break;
      heights.push(scanner.nextLine - rows.lines[heights.length]);
    }
  } catch (error) {
    // This may be the wrong delimiter. If it is not, the full scan reports the fault.
    if (!isInputError(error)) throw error;
  }
  const { bounds, lines } = rows;
  const widths = lines.map((_, row) => bounds[row + 1] - bounds[row]);
  const textOf = textReader(bytes, scanner, rows);
  function rowAt(row: number): GridRow {
    checkLimit('columns', widths[row]);
    return { cells: Array.from({ length: widths[row] }, (_, j) => textOf(bounds[row] + j)), position: lines[row] };
  }
  return { widths, heights, rowAt };
}

/** "id label" is a header, but "class A" is a label. */
function isKnownHeader(row: Row, delimiter: string, options: OpenOptions): boolean {
  return delimiter === SPACES ? row.every((cell) => hasKnownName([cell], options)) : hasKnownName(row, options);
}

/** Whether the rival delimiter appears only as a decimal comma. */
function splitsOnlyBySpaces({ rowAt }: Sample, rows: readonly number[], rival: string): boolean {
  const isNumberOrWord = (cell: unknown): boolean => /^[^,]*(?:\d,\d[^,]*)?$/.test(String(cell).slice(0, 100));
  return rival === ',' && rows.every((row) => rowAt(row).cells.every(isNumberOrWord));
}

/** The delimiter that splits the most lines into rows of the same number of cells. */
function findDelimiter({ bytes }: Head, sampleBy: (delimiter: string) => Sample, options: OpenOptions): string {
  const { isSideFile, labelSeparator } = options;
  let best = { delimiter: isSideFile && labelSeparator === ',' ? '\t' : ',', share: 0 };
  const occurs = (delimiter: string): boolean =>
    bytes.includes(delimiter.charCodeAt(0)) || (delimiter === SPACES && bytes.includes(9));
  for (const delimiter of DELIMITERS.filter(occurs)) {
    const sample = sampleBy(delimiter);
    const { widths, heights, rowAt } = sample;
    const width = commonest(widths);
    if (width < 2) continue;
    const mayBeInLabels = isSideFile && (delimiter === SPACES || delimiter === labelSeparator);
    if (mayBeInLabels && !isKnownHeader(rowAt(0).cells, delimiter, options)) continue;
    const agreeing = [...widths.keys()].filter((row) => widths[row] === width);
    // Tabs, or a comma and a space, also split as spaces do.
    if (delimiter === SPACES && best.share > 0 && !splitsOnlyBySpaces(sample, agreeing, best.delimiter)) continue;
    const share = agreeing.reduce((lines, row) => lines + heights[row], 0);
    if (share > best.share) best = { delimiter, share };
  }
  return best.delimiter;
}

/** The whole rows of each block. A quoted cell may go on in the next. */
async function* scanBlocks(file: TextFile, scanner: Scanner): AsyncIterable<{ bytes: Uint8Array; rows: Rows }> {
  let rest: Uint8Array = new Uint8Array();
  function scan(bytes: Uint8Array, isLast: boolean): { bytes: Uint8Array; rows: Rows } {
    checkLimit('row', bytes.length - BLOCK_SLACK);
    const rows = noRows();
    scanner.scan(bytes, rows, isLast);
    rest = bytes.subarray(rows.end);
    return { bytes, rows };
  }
  for await (const block of file.blocks()) yield scan(rest.length > 0 ? joinBytes([rest, block]) : block, false);
  if (rest.length > 0) yield scan(rest, true);
}

export async function openDelimited(file: TextFile, options: OpenOptions, warnings: string[]): Promise<BatchReader> {
  const { quotes = true, skipsComments = false } = options;
  const head = await readHead(file);
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(file.sample[0] ?? '')?.[1];
  const stated = options.delimiter && (DELIMITER_NAMES.get(options.delimiter) ?? options.delimiter);
  const sampleBy = (delimiter: string): Sample => sampleOf(head, { delimiter, quotes, skipsComments });
  const delimiter = stated ?? declared ?? findDelimiter(head, sampleBy, options);
  const { widths, rowAt } = sampleBy(delimiter);
  const sample = widths.map((_, row) => rowAt(row)).slice(declared ? 1 : 0);
  const { fields, firstPosition, checkRow, checkLastRow } = readLayout('line', sample, options, warnings);
  let likelyRows: number | undefined;

  async function* batches(): AsyncIterable<Batch> {
    const scanner = new Scanner({ delimiter, quotes, skipsComments });
    const batchOf = batchMaker(scanner, fields.length);
    let lastRow = (): Row => [];
    for await (const { bytes, rows } of scanBlocks(file, scanner)) {
      const { bounds, lines } = rows;
      const first = lines.findIndex((line) => line >= firstPosition);
      if (first < 0) continue;
      for (let row = first; row < lines.length; row++) {
        let end = bounds[row + 1];
        while (end > bounds[row] && scanner.isBlank(end - 1)) end--;
        checkRow(bounds[row + 1] - bounds[row], end - bounds[row], lines[row]);
      }
      likelyRows ??= file.size && (lines.length * file.size) / rows.end;
      const batch = batchOf(bytes, rows, first);
      lastRow = () =>
        batch.columns.slice(0, 8).map((column) => (column?.kind === 'text' ? column.values.at(-1) : null));
      yield batch;
    }
    checkLastRow(lastRow());
  }
  return { unit: 'line', fields, delimiter, likelyRows: () => likelyRows, batches };
}
