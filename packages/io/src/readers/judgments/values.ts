import { InputError } from '@mlrank/validate';
import { type Cell, isList, type Scalar } from '../../batches/batch.js';
import { checkExact, isBlank, NESTED, parseNumber } from '../../batches/cells.js';
import { parseList } from '../../batches/lists.js';

const TRUTHS: ReadonlyMap<string, number> = new Map([
  ...['true', 'yes', 'y', 't', 'match', 'relevant'].map((word) => [word, 1] as const),
  ...['false', 'no', 'n', 'f', 'non-match', 'no match', 'irrelevant', 'not relevant'].map((word) => [word, 0] as const),
]);

/** A number, or 1 or 0 for a word such as yes or no; else NaN. 1,000 could be one or a thousand. */
export function gradeOf(cell: Cell): number {
  if (typeof cell !== 'string') return isList(cell) ? Number.NaN : Number(cell ?? Number.NaN);
  if (cell.includes(',')) return /[1-9]\d*,\d{3}\b/.test(cell) ? Number.NaN : parseNumber(cell, ',');
  const number = parseNumber(cell, '.');
  return Number.isNaN(number) ? (TRUTHS.get(cell.trim().toLowerCase()) ?? number) : number;
}

/** A grade that could also name a column. A header may say "match", but not "yes". */
export function isGradeOrName(cell: Cell): boolean {
  return /^(?:(?:no |non-)?match|(?:ir|not )?relevant|[yntf])$/i.test(String(cell).trim());
}

/** Empty if the cell is blank. */
export function idOf(cell: Cell, place: () => string): string {
  if (typeof cell === 'string' && cell !== NESTED) return cell.trim();
  if (isList(cell) || cell === NESTED) throw new InputError(`There is nested data at ${place()}. Give an id alone.`);
  checkExact(cell, place);
  return isBlank(cell) || Number.isNaN(cell) ? '' : String(cell);
}

/** The ids of a cell that holds a list of them, or undefined if it does not. An id may itself be in braces. */
export function listedIds(cell: Cell, place: () => string): string[] | undefined {
  const list = typeof cell === 'string' && /^\[|^\{.*,/.test(cell) ? parseList(cell) : cell;
  return isList(list) ? Array.from(list as ArrayLike<Scalar>, (item) => idOf(item, place)).filter(Boolean) : undefined;
}
