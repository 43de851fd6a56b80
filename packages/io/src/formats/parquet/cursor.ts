// Rows from the pages of one column, by their levels (Melnik and others, "Dremel", 2010).
import type { BatchColumn, Floats } from '../../batches/batch.js';
import { NESTED } from '../../batches/cells.js';
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import type { Leaf } from './leaves.js';
import type { Page, Values } from './pages.js';

/** Some rows of one leaf. */
class Slice {
  /** Runs of values, and the lengths of the runs of gaps between them. */
  readonly parts: (Values | number)[] = [];
  readonly offsets: Uint32Array;
  /** The rows that hold several lists. */
  readonly nested = new Set<number>();
  begun = 0;
  items = 0;

  constructor(
    readonly rows: number,
    private readonly leaf: Leaf,
  ) {
    this.offsets = new Uint32Array(rows + 1);
  }

  /** Takes what the page has of these rows. Returns whether the next row has begun. */
  takeFrom(page: Page): boolean {
    const { repetitions, definitions } = page;
    const { valueLevel, itemLevel, depth } = this.leaf;
    let present = 0;
    const takeValues = (): void => {
      if (present > 0) this.parts.push(page.take(present));
      present = 0;
    };
    while (page.left > 0) {
      const [repetition, definition] = [repetitions.peek(), definitions.peek()];
      const wanted = repetition === 0 ? this.rows - this.begun : Infinity;
      if (wanted === 0) break;
      if (definition > valueLevel || repetition > depth || (repetition > 0 && this.begun === 0))
        throw damaged('Parquet');
      const count = Math.min(wanted, page.left, repetitions.count, definitions.count);
      const step = definition >= itemLevel ? 1 : 0;
      if (repetition === 0) for (let i = 0; i < count; i++) this.offsets[this.begun++] = this.items + i * step;
      else if (repetition < depth) this.nested.add(this.begun - 1);
      this.items += count * step;
      checkLimit('numbers', this.items);
      if (definition === valueLevel) present += count;
      else if (step === 1) {
        takeValues();
        this.parts.push(count);
      }
      repetitions.count -= count;
      definitions.count -= count;
      page.left -= count;
    }
    takeValues();
    this.offsets[this.rows] = this.items;
    return page.left > 0;
  }

  private floats(): Floats {
    const { parts } = this;
    if (parts.length === 1 && typeof parts[0] !== 'number') return parts[0] as Floats;
    const values = new (parts.some((part) => part instanceof Float64Array) ? Float64Array : Float32Array)(this.items);
    let at = 0;
    for (const part of parts) {
      if (typeof part === 'number') values.fill(Number.NaN, at, at + part);
      else values.set(part as Floats, at);
      at += typeof part === 'number' ? part : part.length;
    }
    return values;
  }

  /** A typed column if it holds numbers alone; otherwise each row's value. */
  result(): BatchColumn | unknown[] {
    const { parts, offsets, nested } = this;
    const isList = this.leaf.depth > 0;
    if (nested.size === 0 && !parts.some(Array.isArray))
      return isList ? { kind: 'list', values: this.floats(), offsets } : { kind: 'number', values: this.floats() };
    checkLimit('rows', this.items / 8);
    const items: unknown[] = [];
    for (const part of parts) {
      if (typeof part === 'number') for (let i = 0; i < part; i++) items.push(null);
      else for (const value of part) items.push(value);
    }
    if (!isList) return items;
    return Array.from({ length: this.rows }, (_, row) =>
      nested.has(row) ? NESTED : items.slice(offsets[row], offsets[row + 1]),
    );
  }
}

/** Makes the function that reads the next rows of a column chunk. */
export function rowCursor(
  pages: AsyncIterator<Page, undefined>,
  leaf: Leaf,
): (rows: number) => Promise<BatchColumn | unknown[]> {
  let page: Page | undefined;
  return async (rows) => {
    const slice = new Slice(rows, leaf);
    // A list may go on in the next page.
    while (!(page && slice.takeFrom(page)) && (slice.begun < rows || leaf.depth > 0)) {
      page = (await pages.next()).value;
      if (!page) break;
    }
    if (slice.begun < rows) throw damaged('Parquet');
    return slice.result();
  };
}
