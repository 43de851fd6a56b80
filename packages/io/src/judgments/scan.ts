import { InputError, quote } from '@mlrank/validate';
import { type Cell, isBlank, looksNumeric } from '../cells.js';
import { namedField, type Records, type RowVisitor } from '../records.js';
import { type Columns, columnsByName, columnsByOrder, FORMS } from './columns.js';
import { isPlainName, namesIds } from './names.js';
import { gradeOf, idOf, isGradeOrName, listedIds } from './values.js';

export interface Listener {
  /** Without grades, their column is not read, and every pair gets a 1 or a 0. */
  wantsGrades: boolean;
  add(query: string, item: string, grade: number): void;
}

// The first row is held back with this many more, which show whether it is a header.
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

function rowReader({ unit }: Records, columns: Columns, { wantsGrades, add }: Listener): RowVisitor {
  const isTriplets = columns.negatives.length > 0;
  let current = 0;
  const place = (): string => `${unit} ${current}`;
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

  return (cells, position) => {
    current = position;
    const query = idOf(cells[columns.query], place);
    if (query === '') throw lacking('query');
    const grade = wantsGrades && columns.grade !== undefined ? readGrade(cells[columns.grade]) : 1;
    for (const j of columns.items) readItems(query, cells[j], grade);
    for (const j of columns.negatives) readItems(query, cells[j], 0);
  };
}

/** Tells the listener each judgment, and returns the columns that they came from. An empty file has none. */
export async function scanJudgments(records: Records, listener: Listener): Promise<Columns | undefined> {
  // The names of JSON and Parquet are known only after a scan.
  if (records.delimiter === undefined) await records.scan(() => {});
  let columns: Columns | undefined;
  let read: RowVisitor | undefined;
  const held: [cells: Cell[], position: number][] = [];

  function begin(): void {
    const [[first]] = held;
    if (records.fields.some(({ name }) => name !== undefined)) {
      columns = columnsByName(records.fields.map(({ name }) => name));
    } else if (widthOf(first) > 1 && isHeader(held.map(([cells]) => cells))) {
      columns = columnsByName(first.slice(0, widthOf(first)).map((cell) => namedField(String(cell ?? '')).name));
      held.shift();
    } else columns = columnsByOrder(widthOf(first));
    read = rowReader(records, columns, listener);
    for (const [cells, position] of held) read(cells, position);
  }

  await records.scan((cells, position) => {
    if (read) read(cells, position);
    else if (held.push([Array.from(cells), position]) > ROWS_SEEN_FIRST) begin();
  });
  if (!read && held.length > 0) begin();
  return columns;
}
