import { nameKey } from '@mlrank/validate/internal';
import type { Scalar } from '../../batches/batch.js';
import { isBlank, isMissing, isText, looksNumeric } from '../../batches/cells.js';
import { ID_NAMES, LABEL_NAMES, looksLikeId } from '../../batches/fields.js';
import type { OpenOptions } from '../../options.js';

export type Row = readonly Scalar[];

/** The most frequent value. A tie goes to the larger. */
export function commonest(values: readonly number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0]?.[0] ?? 0;
}

export const filledWidth = (row: Row): number => row.findLastIndex((cell) => !isBlank(cell)) + 1;
const filledCount = (row: Row): number => row.filter((cell) => !isBlank(cell)).length;
const isComment = (row: Row): boolean => /^#+(?:\s|$)/.test(String(row[0]));
const isWhole = (cell: Scalar): boolean => /^\d+$/.test(String(cell).trim());

export function columnOf(rows: readonly Row[], index: number): Scalar[] {
  return rows.map((row) => row[index]).filter((cell) => !isMissing(cell));
}

/** NumPy writes its header as a comment. A "#" that has a column below it is a name. */
export function withoutCommentMark(row: Row, next: Row | undefined): Row {
  if (!isComment(row)) return row;
  if (row[0] !== '#') return [String(row[0]).replace(/^# /, ''), ...row.slice(1)];
  return row.length === next?.length ? row : row.slice(1);
}

/** Titles and comments above the table: rows of text that are much narrower than it, or lie above its header. */
export function countTitleRows(rows: readonly Row[], options: OpenOptions): number {
  const width = commonest(rows.map(filledCount));
  const widest = rows.findIndex((row) => filledCount(row) >= width);
  const isWords = (row: Row): boolean => !row.some(looksNumeric) && !isComment(row) && !hasKnownName(row, options);
  if (widest > 0 && hasKnownName(rows[widest], options) && rows.slice(0, widest).every(isWords)) return widest;
  const hasNumbers = rows.some((row) => row.some(looksNumeric));
  function isTitle(row: Row, next: Row): boolean {
    if (!isText(row.find((cell) => !isBlank(cell)))) return false;
    const isAboveHeader = hasNumbers && next.every((cell) => isBlank(cell) || isText(cell));
    if (isComment(row)) return isAboveHeader || isComment(next) || withoutCommentMark(row, next).length !== next.length;
    // A title split at its spaces may be wider than the header. A header above a row of units is not a title.
    if (isAboveHeader && (filledCount(row) < filledCount(next) || row.length > next.length)) return true;
    return filledCount(row) < width / 2 && !row.some(looksNumeric);
  }
  let count = 0;
  while (count + 1 < rows.length && isTitle(rows[count], rows[count + 1])) count++;
  return count;
}

export function areRowNames(cells: readonly Scalar[]): boolean {
  return new Set(cells).size === cells.length && cells.every((cell) => isWhole(cell) || !looksNumeric(cell));
}

/** Whether the row has a name that is usual, or that the options mention. */
export function hasKnownName(row: Row, { label, id, defaultLabel, defaultId, features }: OpenOptions): boolean {
  const wanted = [...LABEL_NAMES, ...ID_NAMES, label, id, defaultLabel, defaultId];
  const names = typeof features === 'object' ? [...wanted, ...features] : wanted;
  const known = new Set(names.filter(isText).map(String).map(nameKey));
  return row.some((cell) => known.has(nameKey(String(cell))));
}

/** Whether the first row names the columns; undefined if it could be either. */
export function isHeader(first: Row, body: readonly Row[], options: OpenOptions): boolean | undefined {
  if (hasKnownName(first, options)) return true;
  if (options.isSideFile && options.labels === 'none' && first.some((cell) => looksLikeId({ name: String(cell) })))
    return true;
  const numbers = first.filter(looksNumeric);
  const columns = first.map((_, index) => columnOf(body, index));
  // pandas numbers the columns that have no name, and leaves the cell above its index empty.
  const isCounting = numbers.every((cell, index) => String(cell) === String(index));
  if (isBlank(first[0]) && body.length > 0 && columns[0].length === body.length && areRowNames(columns[0])) {
    return isCounting || undefined;
  }
  // In a file of labels, data is text too. The count of its rows shows whether the first is a header.
  if (options.isSideFile) return false;
  if (numbers.length === 0) return first.some(isText);
  const isAboveNumbers = (cell: Scalar, index: number): boolean =>
    isText(cell) && columns[index].filter(looksNumeric).length > columns[index].length / 2;
  const isRising = numbers.every((cell, i) => i === 0 || Number(cell) > Number(numbers[i - 1]));
  // Names may be years or wavelengths. Other numbers suggest a row of data with a typing mistake.
  if (first.some(isAboveNumbers)) return (isRising && (numbers.length > 2 || numbers.every(isWhole))) || undefined;
  if (isCounting && numbers.length > 1) {
    const hasFractions = columns.some((column) =>
      column.some((cell) => looksNumeric(cell) && /[.,]/.test(String(cell))),
    );
    if (numbers.length > 2 && hasFractions) return true;
    return numbers.length > 2 || hasFractions ? undefined : false;
  }
  const isAboveClasses = (cell: Scalar, index: number): boolean =>
    isText(cell) && !columns[index].includes(cell) && new Set(columns[index]).size < columns[index].length / 4;
  return isRising && numbers.length > 2 && first.some(isAboveClasses) ? undefined : false;
}
