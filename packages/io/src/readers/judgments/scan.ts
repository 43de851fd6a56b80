import { InputError, quote } from '@mlrank/validate';
import { type BatchReader, type Cell, writtenAt } from '../../batches/batch.js';
import { isBlank, looksNumeric } from '../../batches/cells.js';
import { describeRow, namedField } from '../../batches/fields.js';
import { type Columns, columnsByName, columnsByOrder, FORMS } from './columns.js';
import { isPlainName, namesIds } from './names.js';
import { gradeOf, idOf, isGradeOrName, listedIds } from './values.js';

export interface Listener {
  /** Without grades, their column is not read, and every pair gets a 1 or a 0. */
  wantsGrades: boolean;
  add(query: string, item: string, grade: number): void;
}

type RowVisitor = (cells: readonly Cell[], place: () => string) => void;

// The rows that show whether the first is a header.
const ROWS_SEEN_FIRST = 20;

const widthOf = (cells: readonly Cell[]): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

/** Whether a row of three or more cells holds a number or a grade. A word such as "match" is one if it is above its like. */
function hasGrade([first, ...body]: readonly Cell[][]): boolean {
  const areNames = first.slice(0, 2).every((cell) => isPlainName(String(cell)) || namesIds(String(cell)));
  return first.some((cell, j) => {
    if (j < 2) return looksNumeric(cell);
    if (!isGradeOrName(cell)) return Number.isFinite(gradeOf(cell));
    return !areNames && body.some((row) => isGradeOrName(row[j]));
  });
}

/** Two ids can pass for names, so pairs have a header only if its words are usual, or unlike all that is below. */
function isHeader(rows: readonly Cell[][]): boolean {
  const [first, ...body] = rows;
  if (widthOf(first) !== 2) return !hasGrade(rows);
  const names = first.slice(0, 2);
  const isAboveOnly = (isKind: (cell: Cell) => boolean): boolean =>
    body.length > 0 && !names.some(isKind) && body.every((row) => row.slice(0, 2).every(isKind));
  return (
    names.every((name) => isPlainName(String(name))) ||
    isAboveOnly(looksNumeric) ||
    isAboveOnly((cell) => /\d/.test(String(cell)))
  );
}

function rowReader({ unit }: BatchReader, columns: Columns, { wantsGrades, add }: Listener): RowVisitor {
  const isTriplets = columns.negatives.length > 0;
  let place = (): string => '';
  const lacking = (part: string): InputError =>
    new InputError(`There is no ${part} at ${place()}. Fill it in, or remove the ${unit}.`);

  function readGrade(cell: Cell): number {
    const grade = gradeOf(cell);
    if (Number.isFinite(grade)) return grade;
    if (isBlank(cell)) throw lacking('grade');
    throw new InputError(`The grade ${quote(String(cell))} at ${place()} is not a number, yes or no. ${FORMS}`);
  }

  function readItems(query: string, cell: Cell, grade: number): void {
    const items = listedIds(cell, place);
    const item = items ? '' : idOf(cell, place);
    if (items) for (const each of items) add(query, each, grade);
    else if (item !== '') add(query, item, grade);
    else if (!isTriplets && columns.items.length === 1) throw lacking('item');
  }

  return (cells, where) => {
    place = where;
    const query = idOf(cells[columns.query], place);
    if (query === '') throw lacking('query');
    const grade = wantsGrades && columns.grade !== undefined ? readGrade(cells[columns.grade]) : 1;
    for (const j of columns.items) readItems(query, cells[j], grade);
    for (const j of columns.negatives) readItems(query, cells[j], 0);
  };
}

/** The columns of a table that has these first rows, and whether the first of them is a header. */
function findColumns({ fields }: BatchReader, rows: readonly Cell[][]): [Columns, hasHeader: boolean] {
  const [first] = rows;
  if (fields.some(({ name }) => name !== undefined)) return [columnsByName(fields.map(({ name }) => name)), false];
  if (widthOf(first) <= 1 || !isHeader(rows)) return [columnsByOrder(widthOf(first)), false];
  return [columnsByName(first.slice(0, widthOf(first)).map((cell) => namedField(String(cell ?? '')).name)), true];
}

/** Tells the listener each judgment, and returns the columns that they came from. An empty file has none. */
export async function scanJudgments(reader: BatchReader, listener: Listener): Promise<Columns | undefined> {
  // A format without a header has shown all its names only after a pass.
  if (reader.fields.length === 0) for await (const _ of reader.batches());
  let columns: Columns | undefined;
  let read: RowVisitor | undefined;
  let header: string | undefined;
  for await (const batch of reader.batches()) {
    const cellsAt = (row: number): Cell[] => batch.columns.map((column) => writtenAt(column, row));
    if (!read) {
      const first = Array.from({ length: Math.min(batch.rows, ROWS_SEEN_FIRST + 1) }, (_, row) => cellsAt(row));
      const [found, hasHeader] = findColumns(reader, first);
      [columns, read, header] = [found, rowReader(reader, found, listener), hasHeader ? String(first[0]) : undefined];
    }
    // Each shard repeats the header.
    for (let row = String(cellsAt(0)) === header ? 1 : 0; row < batch.rows; row++)
      read(cellsAt(row), () => describeRow(reader, batch, row));
  }
  return columns;
}
