import { describeValue, InputError, quote } from '@mlrank/validate';
import type { Table } from './table.js';

type Cell = number | string | boolean | Date | null | undefined;

/** A row by the names of its columns. Null, undefined, NaN and empty text are gaps. */
export type Row = Readonly<Record<string, Cell>>;

function plainCell(cell: Cell, place: () => string): number | string {
  if (cell instanceof Date) return cell.toJSON() ?? Number.NaN;
  if (typeof cell === 'string') return cell.trim() || Number.NaN;
  if (cell === null || cell === undefined) return Number.NaN;
  if (typeof cell === 'boolean' || (typeof cell === 'number' && Math.abs(cell) !== Infinity)) return Number(cell);
  throw new InputError(`${place()} is ${describeValue(cell)}. Give a finite number, text, a boolean, a Date or null.`);
}

/** The named fields of the rows. Errors call the list `owner`. */
export function tableOfObjects(rows: readonly Row[], names: readonly string[], owner: string): Required<Table> {
  const data = new Float64Array(rows.length * names.length);
  const levels = names.map((name, j) => {
    const cellAt = (row: Row): Cell => (Object.hasOwn(row, name) ? row[name] : undefined);
    const cells = rows.map((row, i) => plainCell(cellAt(row), () => `${quote(name)} of ${owner}[${i}]`));
    const isText = cells.some((cell) => typeof cell === 'string' && !Number.isFinite(Number(cell)));
    const places = new Map<string, number>();
    cells.forEach((cell, i) => {
      const isLevel = isText && !Number.isNaN(cell);
      if (isLevel && !places.has(String(cell))) places.set(String(cell), places.size);
      data[i * names.length + j] = isLevel ? (places.get(String(cell)) as number) : Number(cell);
    });
    return isText ? [...places.keys()] : null;
  });
  return { rows: rows.length, columns: names.length, data, levels };
}
