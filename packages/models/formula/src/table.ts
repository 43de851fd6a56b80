import { describeValue, InputError, quote } from '@mlrank/validate';

/** A class, or a level of a factor. */
export type Label = string | number | boolean;
/** null, undefined and NaN are missing. */
export type Cell = Label | null | undefined;
export type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;
/** Equally long columns by name, one object for each row, or what `readTable` of `@mlrank/io` returns. */
export type Table =
  | Named<ArrayLike<Cell>>
  | readonly Readonly<Record<string, Cell>>[]
  | { readonly columns: readonly { readonly name: string; readonly values: ArrayLike<Cell> }[] };

export interface Columns {
  readonly rows: number;
  readonly names: string[];
  /** Reads the cells of a column, giving null where one is missing. */
  reader(name: string): (row: number) => Label | null;
}

export const isList = (value: unknown): value is ArrayLike<unknown> =>
  Array.isArray(value) || ArrayBuffer.isView(value);
const isRecord = (value: unknown): value is object => typeof value === 'object' && value !== null && !isList(value);

export function isLabel(value: unknown): value is Label {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

export const describeRow = (row: number): string => `row ${row + 1} (counting from 1)`;

export function describeList(items: readonly Label[]): string {
  const shown = items.slice(0, 12).map(describeValue).join(', ');
  return items.length > 12 ? `${shown} and ${items.length - 12} more` : shown;
}

export function toMap<T>(name: string, named: Named<T>): ReadonlyMap<string, T> {
  if (named instanceof Map) return named;
  if (isRecord(named)) return new Map(Object.entries(named));
  throw new InputError(`${name} must be an object or a Map keyed by column name, but it is ${describeValue(named)}.`);
}

function columnsOfRecords(records: readonly unknown[]): Map<string, Cell[]> {
  const columns = new Map<string, Cell[]>();
  for (const [row, record] of records.entries()) {
    if (!isRecord(record)) {
      throw new InputError(
        `table[${row}] is ${describeValue(record)}. A formula needs named columns: ` +
          'give { x: [1, 2], z: [3, 4] } or [{ x: 1, z: 3 }, { x: 2, z: 4 }].',
      );
    }
    for (const [name, cell] of Object.entries(record)) {
      const column = columns.get(name) ?? new Array(records.length).fill(null);
      column[row] = cell;
      columns.set(name, column);
    }
  }
  return columns;
}

function columnsOf(table: Table): ReadonlyMap<string, ArrayLike<Cell>> {
  if (Array.isArray(table)) return columnsOfRecords(table);
  const named = toMap('table', table as Named<ArrayLike<Cell>>);
  // A column that is itself called "columns" holds cells, which are never objects.
  const listed: unknown = named.get('columns');
  if (!Array.isArray(listed) || !isRecord(listed[0])) return named;
  return new Map(listed.map((column) => [column?.name, column?.values]));
}

export function readTable(table: Table): Columns {
  const columns = columnsOf(table);
  const names = [...columns.keys()];
  const rows = Array.isArray(table) ? table.length : (columns.get(names[0])?.length ?? 0);
  for (const [name, cells] of columns) {
    if (!isList(cells)) {
      throw new InputError(`The column ${quote(name)} must be a list of cells, but it is ${describeValue(cells)}.`);
    }
    if (cells.length !== rows) {
      throw new InputError(
        `The column ${quote(name)} has ${cells.length} cells, but ${quote(names[0])} has ${rows}. ` +
          'Write null for a missing value.',
      );
    }
  }
  function reader(name: string): (row: number) => Label | null {
    const cells = columns.get(name) ?? (rows === 0 ? [] : undefined);
    if (!cells)
      throw new InputError(`The table has no column ${quote(name)}. It has ${describeList(names) || 'none'}.`);
    return (row) => {
      const cell: unknown = cells[row];
      if (isLabel(cell)) return cell;
      if (cell === null || cell === undefined || Number.isNaN(cell)) return null;
      throw new InputError(
        `The column ${quote(name)} holds ${describeValue(cell)} in ${describeRow(row)}. ` +
          'A cell must be a finite number, a boolean, text or null.',
      );
    };
  }
  return { rows, names, reader };
}
