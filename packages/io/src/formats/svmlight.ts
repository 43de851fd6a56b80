// SVMlight and LETOR: "label qid:7 3:0.5 12:1 # comment" on each line.
import { InputError, quote } from '@mlrank/validate';
import { type Batch, type BatchReader, batchRows, type Cell, type Field } from '../batches/batch.js';
import { columnOfCells, vectorColumn } from '../batches/build.js';
import { parseNumber } from '../batches/cells.js';
import { scanDecimal } from '../batches/decimal.js';
import { checkLimit } from '../limits.js';
import type { OpenOptions } from '../options.js';
import { type TextFile, utf8Text } from '../sources/text.js';

const LINE_FEED = 10;
const SPACE = 32;
const HASH = 35;
const COLON = 58;

/** One line. Its arrays are used again for the next. */
class SparseRow {
  line = 0;
  label = '';
  query?: string;
  /** LETOR's comment names the document. */
  id?: string;
  count = 0;
  indices = new Float64Array(64);
  values = new Float64Array(64);

  refuse(word: string): never {
    throw new InputError(
      `${quote(word)} at line ${this.line} is not a new index:value pair of SVMlight. Correct or remove it.`,
    );
  }

  private grow(): void {
    checkLimit('columns', this.count / 2);
    const [indices, values] = [new Float64Array(2 * this.count), new Float64Array(2 * this.count)];
    indices.set(this.indices);
    values.set(this.values);
    [this.indices, this.values] = [indices, values];
  }

  /** Takes the word at `start`, and returns its end. */
  private takeWord(bytes: Uint8Array, start: number, isFirst: boolean): number {
    if (this.count === this.indices.length) this.grow();
    let [colon, index] = [start, 0];
    for (; bytes[colon] >= 48 && bytes[colon] <= 57; colon++) index = index * 10 + bytes[colon] - 48;
    const isPair = colon > start && bytes[colon] === COLON;
    const after = isPair ? scanDecimal(bytes, colon + 1, this.values, this.count) : -1;
    let end = Math.max(after, colon);
    while (bytes[end] > SPACE && bytes[end] !== HASH) end++;
    if (end !== after) {
      const word = utf8Text(bytes.subarray(start, end));
      const value = word.slice(colon + 1 - start);
      if (isPair && !/[,;]/.test(value)) {
        this.values[this.count] = parseNumber(value, '.');
        if (Number.isNaN(this.values[this.count]) && !/^nan$/i.test(value)) this.refuse(word);
      } else {
        if (isFirst && !word.includes(':')) this.label = word;
        else if (this.count === 0 && word.startsWith('qid:')) this.query = word.slice(4);
        else this.refuse(word);
        return end;
      }
    }
    this.indices[this.count++] = index;
    return end;
  }

  /** False for a line without words. */
  read(bytes: Uint8Array, start: number, end: number): boolean {
    [this.label, this.query, this.id, this.count] = ['', undefined, undefined, 0];
    this.line++;
    checkLimit('row', end - start);
    let [at, words] = [start, 0];
    while (at < end && bytes[at] !== HASH) at = bytes[at] <= SPACE ? at + 1 : this.takeWord(bytes, at, words++ === 0);
    if (at < end && this.query !== undefined)
      this.id = /docid\s*=\s*(\S+)/.exec(utf8Text(bytes.subarray(at, end)))?.[1];
    return words > 0;
  }
}

/** A run of rows for each block of the file. */
async function* sparseRows(file: TextFile): AsyncIterable<Iterable<SparseRow>> {
  const row = new SparseRow();
  function* rowsIn(block: Uint8Array): Iterable<SparseRow> {
    for (let at = 0; at < block.length; ) {
      const end = block.indexOf(LINE_FEED, at);
      if (row.read(block, at, end)) yield row;
      at = end + 1;
    }
  }
  for await (const block of file.blocks()) yield rowsIn(block);
}

/** The first pass, which finds the sizes. */
async function survey(file: TextFile): Promise<Record<'rows' | 'first' | 'last' | 'sets' | 'queries' | 'ids', number>> {
  const found = { rows: 0, first: 1, last: 0, sets: 0, queries: 0, ids: 0 };
  for await (const run of sparseRows(file)) {
    for (const { indices, count, label, query, id } of run) {
      for (let k = 0; k < count; k++) {
        if (indices[k] < found.first) found.first = indices[k];
        if (indices[k] > found.last) found.last = indices[k];
      }
      checkLimit('columns', found.last);
      found.rows++;
      found.sets += Number(label.includes(','));
      found.queries += Number(query !== undefined);
      found.ids += Number(id !== undefined);
    }
  }
  return found;
}

/**
 * Some programs count features from 0 and some from 1, and a test file may use neither the first nor the last.
 * So each feature is named by its index, and a model's features are matched by those names.
 */
export async function openSvmlight(file: TextFile, options: OpenOptions, warnings: string[]): Promise<BatchReader> {
  const { features } = options;
  const hasIndexNames = typeof features === 'object' && features.every((name) => /^\d+$/.test(name));
  const { rows, sets, queries, ids, ...span } = await survey(file);
  if (queries > 0 && !options.queryIds)
    warnings.push('Its qid fields are not used: rows with the same label count as alike across all queries.');
  for (const index of hasIndexNames ? features.map(Number) : [])
    [span.first, span.last] = [Math.min(span.first, index), Math.max(span.last, index)];
  const isNamed = hasIndexNames || features === undefined;
  if (!isNamed) {
    const count = typeof features === 'object' ? features.length : (features as number);
    if (span.first === 1 && span.last < count)
      warnings.push('Its features are taken to count from 1, since none has the index 0.');
    span.last = Math.max(span.last, span.first + count - 1);
  }
  checkLimit('columns', span.last);
  const { first } = span;
  const width = span.last - first + 1;
  const others: [Field, (row: SparseRow) => Cell][] = [
    [{ role: 'label' }, ({ label }) => (sets ? label.split(',') : label)],
  ];
  if (queries > 0) others.push([{ role: 'query' }, ({ query }) => query]);
  if (ids === rows && options.queryIds) others.push([{ role: 'id' }, ({ id }) => id]);

  async function* batches(): AsyncIterable<Batch> {
    const height = batchRows(width);
    const lineOf = new Int32Array(width);
    let values = new Float64Array(height * width);
    let lines: number[] = [];
    let cells: Cell[][] = others.map(() => []);
    function take(): Batch {
      const own = lines;
      const columns = [
        vectorColumn(values.subarray(0, own.length * width), own.length, width),
        ...cells.map(columnOfCells),
      ];
      [values, lines, cells] = [new Float64Array(height * width), [], others.map(() => [])];
      return { rows: own.length, columns, positionOf: (row) => own[row] };
    }
    for await (const run of sparseRows(file)) {
      for (const row of run) {
        for (let k = 0; k < row.count; k++) {
          const j = row.indices[k] - first;
          if (lineOf[j] === row.line) row.refuse(`${row.indices[k]}:${row.values[k]}`);
          lineOf[j] = row.line;
          values[lines.length * width + j] = row.values[k];
        }
        for (const [k, [, cellOf]] of others.entries()) cells[k].push(cellOf(row));
        if (lines.push(row.line) === height) yield take();
      }
    }
    if (lines.length > 0) yield take();
  }
  const matrix: Field = { role: 'matrix', width, ...(isNamed && { firstName: first }) };
  return { unit: 'line', fields: [matrix, ...others.map(([field]) => field)], rows, numbers: rows * width, batches };
}
