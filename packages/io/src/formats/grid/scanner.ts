// Delimited text as RFC 4180 has it, and also with spaces around quotes or runs of spaces as the delimiter.
// It works on bytes, and a number becomes a float without ever being a string: that is most of its speed.
import { InputError } from '@mlrank/validate';
import { scanDecimal, scanDecimals, viewOf } from '../../batches/decimal.js';
import { checkLimit } from '../../limits.js';

/** The delimiter that stands for any run of spaces and tabs. */
export const SPACES = ' ';

export interface Dialect {
  readonly delimiter: string;
  readonly quotes: boolean;
  readonly skipsComments: boolean;
}

/** The kinds of cells. */
export const [NUMBER, BLANK, QUOTED] = [0, 1, 2];
const TEXT = 3;

const TAB = 9;
const LINE_FEED = 10;
const SPACE = 32;
const QUOTE = 34;
const HASH = 35;
const UNFINISHED = -1;

export interface Rows {
  /** Row i has the cells from bounds[i] up to bounds[i + 1]. Blank rows are left out. */
  readonly bounds: number[];
  readonly lines: number[];
  /** Where the bytes that were not read begin. */
  end: number;
}

/** Reads successive blocks of lines. What it says of their cells holds until the next. */
export class Scanner {
  /** For each cell: where its text is, inside any quotes; its kind; and its value if it is a number. */
  starts = new Int32Array();
  ends = new Int32Array();
  kinds = new Uint8Array();
  values = new Float64Array();

  private view = viewOf(new Uint8Array());
  /** The cells after this have the kind NUMBER, which saves noting it for each. */
  private lastNoted = -1;
  private line = 1;
  private rowLine = 1;
  private readonly delimiter: Uint8Array;
  private readonly isSpaces: boolean;
  /** The delimiter's byte, unless it has several or could be part of a number. */
  private readonly simple: number;

  constructor(private readonly dialect: Dialect) {
    this.delimiter = new TextEncoder().encode(dialect.delimiter);
    this.isSpaces = dialect.delimiter === SPACES;
    this.simple = this.delimiter.length === 1 && !/[\d.e+-]/i.test(dialect.delimiter) ? this.delimiter[0] : -1;
  }

  private skipPadding(bytes: Uint8Array, from: number): number {
    let at = from;
    while (bytes[at] === SPACE || (bytes[at] === TAB && this.delimiter[0] !== TAB)) at++;
    return at;
  }

  private endsCell(bytes: Uint8Array, at: number): boolean {
    const { delimiter } = this;
    if (bytes[at] !== delimiter[0]) return bytes[at] === LINE_FEED || (this.isSpaces && bytes[at] === TAB);
    return delimiter.length === 1 || delimiter.every((byte, i) => bytes[at + i] === byte);
  }

  private note(bytes: Uint8Array, cell: number, start: number, end: number, kind: number): void {
    let first = start;
    let last = end;
    while (first < last && bytes[first] <= SPACE) first++;
    while (last > first && bytes[last - 1] <= SPACE) last--;
    this.lastNoted = cell;
    this.starts[cell] = start;
    this.ends[cell] = end;
    this.kinds[cell] = first === last ? BLANK : scanDecimal(bytes, first, this.values, cell) === last ? NUMBER : kind;
  }

  /** The end of the cell whose quote is at `open`; UNFINISHED; or undefined if that quote is only a character. */
  private readQuoted(bytes: Uint8Array, open: number, cell: number, isLast: boolean): number | undefined {
    let close = bytes.indexOf(QUOTE, open + 1);
    while (close >= 0 && bytes[close + 1] === QUOTE) close = bytes.indexOf(QUOTE, close + 2);
    if (close < 0 && !isLast) return UNFINISHED;
    const end = this.isSpaces ? close + 1 : this.skipPadding(bytes, close + 1);
    const isClosed = close >= 0 && this.endsCell(bytes, end);
    // Most writers of tabs never quote, so a title may well begin with a quoted word.
    if (!isClosed && this.delimiter[0] === TAB) return undefined;
    for (let at = open; at < close; at++) if (bytes[at] === LINE_FEED) this.line++;
    if (isClosed) {
      this.note(bytes, cell, open + 1, close, QUOTED);
      return end;
    }
    const { line, rowLine } = this;
    const cure = 'or give --no-quotes if quotes are ordinary characters here.';
    if (close < 0) throw new InputError(`A quote in the row at line ${rowLine} is never closed. Close it, ${cure}`);
    throw new InputError(
      `Text follows a closing quote at line ${line}${line > rowLine ? `, in a row that starts at line ${rowLine}` : ''}. ` +
        `Write a quote inside a quoted cell twice (""), ${cure}`,
    );
  }

  /** Any cell but a bare number. Returns its end. */
  private readCell(bytes: Uint8Array, start: number, cell: number, isLast: boolean): number {
    const first = this.skipPadding(bytes, start);
    const quoted =
      bytes[first] === QUOTE && this.dialect.quotes ? this.readQuoted(bytes, first, cell, isLast) : undefined;
    if (quoted !== undefined) return quoted;
    let end = start;
    while (!this.endsCell(bytes, end)) end++;
    this.note(bytes, cell, start, end, TEXT);
    return end;
  }

  /** Reads the row at `rows.end` and moves that on. Returns the count of cells so far, or UNFINISHED. */
  private readRow(bytes: Uint8Array, rows: Rows, firstCell: number, isLast: boolean): number {
    const { starts, ends, values, view, delimiter, isSpaces, simple } = this;
    let cell = firstCell;
    let at = rows.end;
    for (;;) {
      if (isSpaces) {
        at = this.skipPadding(bytes, at);
        if (bytes[at] === LINE_FEED) break;
      }
      let after = simple < 0 ? cell : scanDecimals(bytes, view, at, simple, values, ends, cell);
      // The last may be only the beginning of its cell.
      if (after > cell && bytes[ends[after - 1]] !== simple && bytes[ends[after - 1]] !== LINE_FEED) after--;
      let end: number;
      if (after > cell) {
        starts[cell] = at;
        for (cell++; cell < after; cell++) starts[cell] = ends[cell - 1] + 1;
        end = ends[after - 1];
      } else end = this.readCell(bytes, at, cell++, isLast);
      if (end === UNFINISHED) return UNFINISHED;
      at = end;
      if (bytes[at] === LINE_FEED) break;
      at += delimiter.length;
    }
    checkLimit('row', at - rows.end);
    rows.end = at + 1;
    return cell;
  }

  /** Adds whole rows to `rows`, up to `most` in all. Unless the block `isLast`, a row may be left for the next. */
  scan(bytes: Uint8Array, rows: Rows, isLast: boolean, most = Infinity): void {
    if (this.kinds.length < bytes.length) {
      const room = Math.ceil(1.25 * bytes.length);
      [this.starts, this.ends] = [new Int32Array(room), new Int32Array(room)];
      [this.kinds, this.values] = [new Uint8Array(room), new Float64Array(room)];
    }
    const { bounds, lines } = rows;
    this.view = viewOf(bytes);
    for (; rows.end < bytes.length && lines.length < most; this.line++) {
      this.rowLine = this.line;
      if (this.dialect.skipsComments && bytes[rows.end] === HASH && bytes[rows.end + 1] <= SPACE) {
        rows.end = bytes.indexOf(LINE_FEED, rows.end) + 1;
        continue;
      }
      let cell = bounds[lines.length];
      if (this.lastNoted >= cell) {
        this.kinds.fill(NUMBER, cell, this.lastNoted + 1);
        this.lastNoted = cell - 1;
      }
      const count = this.readRow(bytes, rows, cell, isLast);
      if (count === UNFINISHED) {
        this.line = this.rowLine;
        return;
      }
      while (cell < count && this.kinds[cell] === BLANK) cell++;
      if (cell === count) continue;
      bounds.push(count);
      lines.push(this.rowLine);
    }
  }

  isBlank(cell: number): boolean {
    return this.kinds[cell] === BLANK;
  }

  /** The number of the line after the last row read. */
  get nextLine(): number {
    return this.line;
  }
}

export const noRows = (): Rows => ({ bounds: [0], lines: [], end: 0 });
