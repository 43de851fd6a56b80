import { InputError, quote } from '@mlrank/validate';
import { isBlank, isMissing, isText, looksNumeric, type Scalar } from '../cells.js';
import { checkLimit } from '../limits.js';
import { counted } from '../messages.js';
import type { OpenOptions } from '../options.js';
import { type Field, ID_NAMES, LABEL_NAMES, namedField, nameKey, type Records, type RowVisitor } from '../records.js';

export interface GridRow {
  readonly cells: readonly Scalar[];
  readonly position: number;
}

/** Delimited text or a worksheet: rows of cells, of which the first may be a title or a header. */
export interface Grid {
  readonly unit: 'line' | 'row';
  /** The first rows that are not empty. */
  readonly sample: readonly GridRow[];
  scan(visit: (cells: readonly Scalar[], position: number) => void): Promise<void>;
}

/** The most frequent value. A tie goes to the larger. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

const filledWidth = ({ cells }: GridRow): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;
const isComment = ({ cells }: GridRow): boolean => String(cells[0]).startsWith('#') && !isMissing(cells[0]);
const isAllText = ({ cells }: GridRow): boolean => !cells.some(looksNumeric);
const columnOf = (rows: readonly GridRow[], index: number): Scalar[] =>
  rows.map(({ cells }) => cells[index]).filter((cell) => !isMissing(cell));

/** NumPy writes its header as a comment. */
function withoutCommentMark(row: GridRow): readonly Scalar[] {
  if (!isComment(row)) return row.cells;
  const [first, ...rest] = row.cells;
  return first === '#' && rest.length > 0 ? rest : [String(first).replace(/^# /, ''), ...rest];
}

function countTitleRows(rows: readonly GridRow[]): number {
  const width = commonest(rows.map(filledWidth));
  const hasNumbers = rows.some((row) => !isAllText(row));
  const isTitle = (row: GridRow, next: GridRow): boolean => {
    if (!isText(row.cells.find((cell) => !isBlank(cell)))) return false;
    const nextIsHeader = hasNumbers && isAllText(next) && filledWidth(next) >= width - 1;
    if (isComment(row) && (isComment(next) || nextIsHeader)) return true;
    if (width > 1 && filledWidth(row) === 1)
      return width > 2 || row.cells.length > 1 || isAllText(next) || isComment(row);
    if (isComment(row))
      return withoutCommentMark(row).length < width || (row.cells[0] === '#' && row.cells.length > width + 1);
    return (
      (filledWidth(row) !== width &&
        (nextIsHeader || filledWidth(next) < width / 2) &&
        filledWidth(row) !== filledWidth(next)) ||
      (filledWidth(row) < width / 2 && isAllText(row) && filledWidth(next) < width / 2)
    );
  };
  let count = 0;
  while (count + 1 < rows.length && isTitle(rows[count], rows[count + 1])) count++;
  return count;
}

/** Whether the first row names the columns; undefined if it could be either. */
function isHeader(first: readonly Scalar[], body: readonly GridRow[], options: OpenOptions): boolean | undefined {
  const { label, id, defaultLabel, defaultId, features } = options;
  const wanted = [...LABEL_NAMES, ...ID_NAMES, label, id, defaultLabel, defaultId];
  const known = new Set(
    [...wanted, ...(Array.isArray(features) ? features : [])].filter(isText).map(String).map(nameKey),
  );
  if (first.some((cell) => known.has(nameKey(String(cell))))) return true;
  const numbers = first.filter(looksNumeric);
  if (numbers.length === 0) return first.some(isText);
  const columns = first.map((_, index) => columnOf(body, index));
  const namesNumbers = first.some(
    (cell, index) => isText(cell) && columns[index].filter(looksNumeric).length > columns[index].length / 2,
  );
  // pandas numbers the columns that have no name.
  const isCounting = numbers.length > 1 && numbers.every((cell, index) => String(cell) === String(index));
  const isWhole = (cell: Scalar): boolean => /^\d+$/.test(String(cell).trim());
  if (namesNumbers) return isCounting || new Set(numbers.filter(isWhole)).size === numbers.length || undefined;
  if (isBlank(first[0]) && body.length > 0 && columns[0].length === body.length && areRowNames(columns[0])) {
    return isCounting || undefined;
  }
  if (isCounting) {
    const bodyIsWhole = columns.every((column) => column.filter(looksNumeric).every(isWhole));
    return bodyIsWhole ? (numbers.length > 3 ? undefined : false) : true;
  }
  // A lone word above a column of classes may name it, as when the other names are wavelengths or years.
  const isLoneWord = (cell: Scalar, index: number): boolean =>
    isText(cell) && !columns[index].includes(cell) && new Set(columns[index]).size < columns[index].length / 4;
  const isRising = numbers.length > 2 && numbers.every((cell, i) => i === 0 || Number(cell) > Number(numbers[i - 1]));
  return isRising && first.some(isLoneWord) ? undefined : false;
}

function areRowNames(cells: readonly Scalar[]): boolean {
  return new Set(cells).size === cells.length && !cells.some((cell) => looksNumeric(cell) && /[.,]/.test(String(cell)));
}

/** A file with one column of labels has a header if it has one line too many, and that line is not a label. */
function labelsHaveHeader(rows: readonly GridRow[]): boolean {
  return LABEL_NAMES.includes(nameKey(String(rows[0].cells[0])));
}

function headerFields(header: readonly Scalar[], body: readonly GridRow[]): Field[] {
  const fields = header.map((cell) => namedField(String(cell ?? '')));
  // R's write.table leaves the row names out of the header.
  const lacksIndex =
    body.every(({ cells }) => cells.length === header.length + 1) &&
    body.some(({ cells }) => !isBlank(cells[header.length]));
  if (lacksIndex && areRowNames(columnOf(body, 0))) return [{ role: 'index' }, ...fields];
  if (isBlank(header[0]) && columnOf(body, 0).length > 0) fields[0] = { role: 'index' };
  return fields;
}

export function gridRecords(grid: Grid, options: OpenOptions, warnings: string[]): Records {
  const { unit, sample } = grid;
  for (const { cells } of sample) checkLimit('columns', cells.length);
  const titles = countTitleRows(sample);
  const [first = { cells: [], position: 1 }, ...body] = sample.slice(titles);
  if (titles > 0) {
    const title = quote(String(sample[0].cells.find((cell) => !isBlank(cell))));
    warnings.push(`Skipped ${counted(titles, unit)} above the table, starting with ${title}.`);
  }
  const top =
    first.cells.length > 0 && body[0]?.cells.length === first.cells.length && first.cells[0] === '#'
      ? first.cells
      : withoutCommentMark(first);
  const isLabelList = options.labelCount !== undefined && top.length === 1;
  const hasHeader = options.header ?? (isLabelList ? labelsHaveHeader([first]) : isHeader(top, body, options));
  if (hasHeader === undefined) {
    throw new InputError(
      `The cells of ${unit} ${first.position} could be names or data. Give --header or --no-header.`,
    );
  }
  const fields: Field[] = hasHeader ? headerFields(top, body) : first.cells.map(() => ({}));
  const start = first.position + (hasHeader ? 1 : 0);
  const least = hasHeader ? fields.findLastIndex(({ name }) => name !== undefined) + 1 : filledWidth(first);
  return {
    unit,
    fields,
    scan: (visit: RowVisitor) =>
      grid.scan((cells, position) => {
        if (position < start || cells.every(isBlank)) return;
        if (
          cells.length < least ||
          (cells.length > fields.length && filledWidth({ cells, position }) > fields.length)
        ) {
          throw new InputError(
            `There ${cells.length === 1 ? 'is' : 'are'} ${counted(cells.length, 'cell')} at ${unit} ${position}, ` +
              `but ${fields.length} at ${unit} ${first.position}. ` +
              'Correct or remove that row, put quotes around cells that hold the delimiter, or give --delimiter.',
          );
        }
        visit(cells, position);
      }),
  };
}
