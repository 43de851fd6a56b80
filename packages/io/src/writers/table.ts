// What every writer takes. The fields come first, since Parquet and NumPy state their types before any value.
import { type Batch, type Cell, cellAt, type Floats, isList, type ListColumn, type Scalar } from '../batches/batch.js';

export type ValueType = 'text' | 'boolean' | 'integer' | 'number';

/** A cell of numbers may be their spelling, so that an id keeps every digit. */
export interface ValueField {
  readonly name: string;
  /** The type of the cells, or of their items. */
  readonly type: ValueType;
  readonly isList?: boolean;
  /** Joins a list's items where a row is flat. Without it, the list is written as JSON. */
  readonly separator?: string;
  /** A file of arrays has its own names for these. */
  readonly role?: 'id' | 'label';
  /** The keys that lead to the value, if it came from a nested object. */
  readonly path?: readonly string[];
}

/** Its column is a list column without gaps. */
export interface VectorField {
  readonly name: string;
  readonly type: 'vector';
  readonly width: number;
  /** How Parquet and NumPy store it. */
  readonly bits: 32 | 64;
}

export type OutputField = ValueField | VectorField;
export type OutputBatch = Pick<Batch, 'rows' | 'columns'>;

export interface OutputTable {
  /** Their names all differ, and one at most is a vector. */
  readonly fields: readonly OutputField[];
  /** They are read once, and each is let go when it has been written. */
  readonly batches: AsyncIterable<OutputBatch> | Iterable<OutputBatch>;
  /** NumPy's header holds the number of rows. If it is not given, the vectors are held until the last batch. */
  readonly rows?: number;
}

export const isGap = (cell: Cell): boolean => cell === null || cell === undefined || Number.isNaN(cell);

/** One column of a batch, with null for each gap. */
export function cellsOf({ rows, columns }: OutputBatch, index: number): Cell[] {
  return Array.from({ length: rows }, (_, row) => {
    const cell = cellAt(columns[index], row);
    return isGap(cell) ? null : cell;
  });
}

/** A batch's vectors, one after another. */
export function vectorsOf({ rows, columns }: OutputBatch, index: number): Floats {
  const { values, offsets } = columns[index] as ListColumn;
  return values.subarray(offsets[0], offsets[rows]);
}

/** The items of a cell in a field of lists. */
export const itemsOf = (cell: Cell): Scalar[] => (isList(cell) ? Array.from(cell) : [cell]);

/** The narrowest type that holds the cells. */
export function typeOfCells(cells: readonly Cell[]): Pick<ValueField, 'type' | 'isList'> {
  const all = (test: (item: Scalar) => boolean): boolean =>
    cells.every((cell) => itemsOf(cell).every((item) => isGap(item) || test(item)));
  const shape = { isList: cells.some(isList) };
  if (all((item) => typeof item === 'string')) return { ...shape, type: 'text' };
  if (all((item) => typeof item === 'boolean')) return { ...shape, type: 'boolean' };
  if (all(Number.isSafeInteger)) return { ...shape, type: 'integer' };
  return { ...shape, type: all((item) => typeof item === 'number') ? 'number' : 'text' };
}

const isInteger64 = (text: string): boolean =>
  /^(?:0|-?[1-9]\d{0,18})$/.test(text) && (text.length < 19 || BigInt.asIntN(64, BigInt(text)) === BigInt(text));

/** Numbers, if each text would be spelt the same when read again: so 7 and 0.5, but not 007 or 1.0. */
export function typeOfSpellings(cells: readonly Cell[]): Pick<ValueField, 'type' | 'isList'> {
  const all = (test: (text: string) => boolean): boolean =>
    cells.every((cell) => itemsOf(cell).every((item) => isGap(item) || test(String(item))));
  const isNumber = (text: string): boolean => Math.abs(Number(text)) < 2 ** 53 && String(Number(text)) === text;
  return { isList: cells.some(isList), type: all(isInteger64) ? 'integer' : all(isNumber) ? 'number' : 'text' };
}
