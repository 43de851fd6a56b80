import { InputError, quote } from '@mlrank/validate';
import { type Cell, type DecimalMark, isList, isMissing, parseNumber, type Scalar, truthOf } from './cells.js';
import { checkLimit } from './limits.js';
import { summarizeColumns } from './matrix.js';
import { describeCell, type Records, type RowVisitor } from './records.js';

/** The first cell of some kind in a column. */
interface Example {
  readonly text: string;
  readonly position: number;
}

/** What the first scan learns about a column. The counts include the items of lists. */
export interface ColumnProfile {
  numbers: number;
  booleans: number;
  texts: number;
  text?: Example;
  /** Known only for a column of the records' matrix. */
  mean?: number;
  /** Numbers that can be read with only one decimal mark (0.5 and 0,5), and with either (1.234 or 1,234). */
  point?: Example;
  comma?: Example;
  eitherMark?: Example;
  /** The length of the first list, and a cell that is not a list of that length. */
  listLength?: number;
  oddLength?: Example;
}

export interface Profile {
  readonly rows: number;
  readonly columns: readonly ColumnProfile[];
}

function noteText(column: ColumnProfile, text: string, position: number): void {
  const withPoint = parseNumber(text, '.');
  if (column.point && !Number.isNaN(withPoint)) {
    column.numbers++;
    return;
  }
  const withComma = parseNumber(text, ',');
  if (!Number.isNaN(withPoint) || !Number.isNaN(withComma)) {
    column.numbers++;
    if (Number.isNaN(withComma)) column.point ??= { text, position };
    else if (Number.isNaN(withPoint)) column.comma ??= { text, position };
    else if (withPoint !== withComma) column.eitherMark ??= { text, position };
  } else if (truthOf(text) !== undefined) column.booleans++;
  else if (!isMissing(text)) {
    column.texts++;
    column.text ??= { text, position };
  }
}

function noteScalar(column: ColumnProfile, cell: Scalar, position: number): void {
  if (typeof cell === 'string') noteText(column, cell, position);
  else if (typeof cell === 'boolean') column.booleans++;
  else if (typeof cell === 'number' && !Number.isNaN(cell)) column.numbers++;
}

export const filledCells = (column: ColumnProfile): number => column.numbers + column.booleans + column.texts;

function noteCell(column: ColumnProfile, cell: Cell, position: number): void {
  if (isList(cell)) {
    const isOdd = column.listLength === undefined ? filledCells(column) > 0 : cell.length !== column.listLength;
    if (isOdd) column.oddLength ??= { text: `a list of ${cell.length}`, position };
    column.listLength ??= cell.length;
    for (const item of cell) noteScalar(column, item, position);
    return;
  }
  if (column.listLength !== undefined && !isMissing(cell)) column.oddLength ??= { text: 'a single value', position };
  noteScalar(column, cell, position);
}

export async function profileRecords(records: Records): Promise<Profile> {
  const { counts = [], means = [] } = records.matrix ? summarizeColumns(records.matrix) : {};
  const columns: ColumnProfile[] = means.map((mean, j) => ({ numbers: counts[j], booleans: 0, texts: 0, mean }));
  let rows = 0;
  await records.scan((cells, position) => {
    while (columns.length < records.fields.length) columns.push({ numbers: 0, booleans: 0, texts: 0 });
    checkLimit('rows', ++rows);
    checkLimit('columns', columns.length);
    checkLimit('numbers', rows * columns.length);
    for (let j = means.length; j < columns.length; j++) noteCell(columns[j], cells[j], position);
  }, records.matrix !== undefined);
  if (rows === 0) {
    const hasHeader = records.fields.some(({ name }) => name !== undefined);
    throw new InputError(
      `It has ${hasHeader ? 'column names but ' : ''}no rows of data. Check that it is the right file.`,
    );
  }
  return { rows, columns };
}

/** The second scan. */
export async function rescan(
  records: Records,
  profile: Profile,
  visit: RowVisitor,
  skipsMatrix = false,
): Promise<void> {
  let index = 0;
  await records.scan((cells, position) => {
    if (index < profile.rows) visit(cells, position);
    index++;
  }, skipsMatrix);
  if (index !== profile.rows)
    throw new InputError('It changed while it was being read. Try again once it is complete.');
}

/**
 * The columns, without the empty and unnamed ones that margins and trailing separators make.
 * Where nothing has a name, an empty column between others is missing data: dropping it would shift the rest.
 */
export function realColumns({ fields, unit }: Records, { columns }: Profile): number[] {
  if (unit === 'example') return [...columns.keys()];
  const isReal = fields.map(({ name, role }, j) => (name ?? role) !== undefined || filledCells(columns[j]) > 0);
  const [first, last] = [isReal.indexOf(true), isReal.lastIndexOf(true)];
  const hasNames = fields.some(({ name }) => name !== undefined);
  return [...columns.keys()].filter((j) => isReal[j] || (!hasNames && j > first && j < last));
}

/** The decimal mark of each numeric column. A column of numbers such as 1,234 follows the others. */
export function decimalMarks(
  records: Records,
  profile: Profile,
  indices: readonly number[],
  stated: DecimalMark | undefined,
): DecimalMark[] {
  const anyPoint = indices.some((j) => profile.columns[j].point);
  const anyComma = indices.some((j) => profile.columns[j].comma);
  return indices.map((j) => {
    const { point, comma, eitherMark } = profile.columns[j];
    const at = ({ text, position }: Example): string => `${quote(text)} at ${describeCell(records, position, j)}`;
    if (point && comma) {
      throw new InputError(`${at(point)} and ${at(comma)} have different decimal marks. Write them the same way.`);
    }
    const contrary = stated && (stated === '.' ? comma : point);
    if (contrary)
      throw new InputError(`${at(contrary)} is not a number with --decimal "${stated}". Correct one of them.`);
    if (stated) return stated;
    if (comma) return ',';
    if (point || !eitherMark) return '.';
    const hasPoint = eitherMark.text.includes('.');
    if (anyComma && !anyPoint && !(hasPoint && records.delimiter === ',')) return ',';
    if (!anyComma && (anyPoint || (hasPoint && records.delimiter !== ';'))) return '.';
    throw new InputError(`${at(eitherMark)} could have decimals or thousands. Give --decimal "." or --decimal ",".`);
  });
}
