// From the cells that the scanner found to typed columns.
import type { Batch, BatchColumn } from '../../batches/batch.js';
import { isMissing } from '../../batches/cells.js';
import { utf8Text } from '../../sources/text.js';
import { BLANK, NUMBER, QUOTED, type Rows, type Scanner } from './scanner.js';

// csvLine puts an apostrophe before what a spreadsheet would run as a formula.
const GUARDED = /^'+(?:\s*[=+\-@]|[\t\r])/;

/** Makes the function that gives the text of a cell. It outlives the scan. */
export function textReader(bytes: Uint8Array, scanner: Scanner, { bounds }: Rows): (cell: number) => string {
  const count = bounds[bounds.length - 1];
  const [starts, ends, kinds] = [scanner.starts, scanner.ends, scanner.kinds].map((each) => each.slice(0, count));
  let [whole, asked]: [string | undefined, number] = [undefined, 0];
  return (cell) => {
    // Where much is text, the block is decoded at once. If it is ASCII, its places are those of the bytes.
    if (++asked > bytes.length / 400) whole ??= utf8Text(bytes);
    const [start, end] = [starts[cell], ends[cell]];
    const raw = whole?.length === bytes.length ? whole.slice(start, end) : utf8Text(bytes.subarray(start, end));
    const text = kinds[cell] === QUOTED ? raw.replaceAll('""', '"') : raw;
    return text[0] === "'" && GUARDED.test(text) ? text.slice(1) : text;
  };
}

/** What a number's spelling says of the decimal mark: 1.234 could be either, and 1.2 has a point. */
function markOf(bytes: Uint8Array, start: number, end: number): 'point' | 'either' | undefined {
  let point = start;
  while (point < end && bytes[point] !== 46) point++;
  if (point === end) return undefined;
  const isEither =
    end - point >= 4 && /^\s*-?[1-9]\d{0,2}\.\d{3}(?!\d)/.test(String.fromCharCode(...bytes.subarray(start, end)));
  return isEither ? 'either' : 'point';
}

/** Copies the numbers of column j from row `first`, and returns the row of the next cell that is none. */
function copyNumbers(
  { kinds, values }: Scanner,
  bounds: Int32Array,
  j: number,
  into: Float64Array,
  first: number,
): number {
  const number = NUMBER;
  let row = first;
  for (; row < into.length; row++) {
    const cell = bounds[row] + j;
    if (cell >= bounds[row + 1] || kinds[cell] !== number) break;
    into[row] = values[cell];
  }
  return row;
}

const positionsOf =
  (lines: readonly number[]): Batch['positionOf'] =>
  (row) =>
    lines[row];

/** Makes the function that turns the rows of a scan, from `first` on, into a batch. */
export function batchMaker(scanner: Scanner, width: number): (bytes: Uint8Array, rows: Rows, first: number) => Batch {
  const marks: ReturnType<typeof markOf>[] = new Array(width).fill(undefined);
  return (bytes, found, first) => {
    const { starts, ends, kinds } = scanner;
    const [bounds, lines] = [new Int32Array(found.bounds).subarray(first), found.lines.slice(first)];
    const rows = lines.length;
    const textOf = textReader(bytes, scanner, found);
    const numbers = new Float64Array(rows * width);

    /** False if a cell is neither a plain number nor a gap. */
    function fillColumn(j: number): boolean {
      const column = numbers.subarray(j * rows, (j + 1) * rows);
      for (
        let row = copyNumbers(scanner, bounds, j, column, 0);
        row < rows;
        row = copyNumbers(scanner, bounds, j, column, row + 1)
      ) {
        const cell = bounds[row] + j;
        if (cell < bounds[row + 1] && kinds[cell] !== BLANK && !isMissing(textOf(cell))) return false;
        column[row] = Number.NaN;
      }
      return true;
    }
    function markedRows(j: number): number[] {
      const marked: number[] = [];
      for (let row = 0; row < rows && marks[j] !== 'point'; row++) {
        const cell = bounds[row] + j;
        const mark = Number.isNaN(numbers[j * rows + row]) ? undefined : markOf(bytes, starts[cell], ends[cell]);
        if (mark === undefined || mark === marks[j]) continue;
        marks[j] = mark;
        marked.push(row);
      }
      return marked;
    }
    const columns = marks.map((_, j): BatchColumn => {
      const written = (row: number): string => (bounds[row] + j < bounds[row + 1] ? textOf(bounds[row] + j) : '');
      if (!fillColumn(j)) return { kind: 'text', values: lines.map((_, row) => written(row)) };
      return { kind: 'number', values: numbers.subarray(j * rows, (j + 1) * rows), written, marked: markedRows(j) };
    });
    return { rows, columns, positionOf: positionsOf(lines) };
  };
}
