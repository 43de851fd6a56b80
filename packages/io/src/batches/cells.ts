// What a single cell means.
import { InputError } from '@mlrank/validate';
import { checkLimit } from '../limits.js';
import { type Cell, isList, type Scalar } from './batch.js';

export type DecimalMark = '.' | ',';

/** Stands for an object where a value was expected. */
export const NESTED = '(nested data)';

const MISSING = /^(?:|na|nan|-nan|\?|#?n\/a|null|<na>)$/i;
/** Accounts write a negative number as (1.50) or 1.50-. */
const ACCOUNTING = /^\((\d[\d.,]*%?)\)$|^(\d+[.,][\d.,]*\d)-$/;
const POWERS_OF_TEN: number[] = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** Sign, whole part (plain, or in groups of thousands or lakhs), fraction, exponent, percent sign. */
const NUMBER: Record<DecimalMark, RegExp> = {
  '.': /^([-+]?)(\d*|[1-9]\d{0,2}(?:[,'’\s]\d{3})+|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?(?:e([-+]?\d{1,4}))?(\s?%)?$/i,
  ',': /^([-+]?)(\d*|[1-9]\d{0,2}(?:[.'’\s]\d{3})+)(?:,(\d*))?(?:e([-+]?\d{1,4}))?(\s?%)?$/i,
};

export function isBlank(cell: Cell): boolean {
  return cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '');
}

export function isMissing(cell: Cell): boolean {
  if (typeof cell !== 'string') return isBlank(cell) || Number.isNaN(cell);
  const text = cell.trim();
  return text.length <= 4 && MISSING.test(text);
}

export function truthOf(cell: Cell): boolean | undefined {
  if (typeof cell !== 'string') return typeof cell === 'boolean' ? cell : undefined;
  const text = cell.trim();
  const word = text.length <= 5 ? text.toLowerCase() : '';
  return word === 'true' || word === 'false' ? word === 'true' : undefined;
}

/** The common case, such as -12.5, or else NaN. Up to 15 digits, one exact division rounds correctly. */
function shortDecimal(text: string, mark: number): number {
  const start = text.charCodeAt(0) === 45 ? 1 : 0;
  let digits = 0;
  let whole = 0;
  let markAt = -1;
  for (let i = start; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code >= 48 && code <= 57 && digits++ < 15) whole = whole * 10 + (code - 48);
    else if (code === mark && markAt < 0) markAt = i;
    else return Number.NaN;
  }
  if (digits === 0) return Number.NaN;
  return (start ? -whole : whole) / POWERS_OF_TEN[markAt < 0 ? 0 : text.length - 1 - markAt];
}

/** The number that `text` spells with this decimal mark, or NaN. */
export function parseNumber(text: string, mark: DecimalMark): number {
  const short = shortDecimal(text, mark.charCodeAt(0));
  if (!Number.isNaN(short) || text.length > 400) return short;
  // Ids and words leave here. Only "inf" begins with a letter.
  if (/^[a-hj-z]/i.test(text)) return Number.NaN;
  if (mark === '.' && /^-?\d+\.\d+(?:e[-+]\d+)?$/.test(text)) return Number(text);
  const plain = text
    .trim()
    .replace(/[\u2212\u2013]/g, '-')
    .replace(/[\uff0b-\uff19]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - 0xfee0))
    .replace(ACCOUNTING, '-$1$2');
  const parts = NUMBER[mark].exec(plain);
  if (!parts) return /^[-+]?inf(?:inity)?$/i.test(plain) ? (plain[0] === '-' ? -Infinity : Infinity) : Number.NaN;
  const [, sign, whole, fraction = '', exponent = '0', percent] = parts;
  if (whole + fraction === '') return Number.NaN;
  return Number(`${sign}0${whole.replace(/\D/g, '')}.${fraction}e${Number(exponent) - (percent ? 2 : 0)}`);
}

export function looksNumeric(cell: Cell): boolean {
  if (typeof cell !== 'string') return typeof cell === 'number';
  return !Number.isNaN(parseNumber(cell, '.')) || !Number.isNaN(parseNumber(cell, ','));
}

export function isText(cell: Cell): boolean {
  return typeof cell === 'string' && !looksNumeric(cell) && !isMissing(cell) && truthOf(cell) === undefined;
}

/** A cell as a feature: true and false are 1 and 0, and what is not a number is NaN. */
export function numberOf(cell: Scalar, mark: DecimalMark): number {
  if (typeof cell !== 'string') return typeof cell === 'object' ? Number.NaN : Number(cell);
  const value = parseNumber(cell, mark);
  return Number.isNaN(value) ? Number(truthOf(cell)) : value;
}

/** Makes a function that turns cells into text to keep, within the limit for one file. */
export function textKeeper(): (cell: Cell) => string {
  let size = 0;
  return (cell) => {
    const text = isList(cell) ? JSON.stringify(Array.from(cell as ArrayLike<Scalar>)) : String(cell ?? '');
    size += text.length;
    checkLimit('keptText', size);
    // A copy, since a slice would keep the whole chunk of the file that it came from alive.
    return ` ${text}`.slice(1);
  };
}

/** Two ids of more than 53 bits may have been rounded to the same number. */
export function checkExact(cell: Cell, place: () => string): void {
  if (typeof cell !== 'number' || Math.abs(cell) <= Number.MAX_SAFE_INTEGER) return;
  throw new InputError(`The label or id at ${place()} is a number too long to keep exactly. Save it as text.`);
}

/** A value from a typed format. Long integers and dates become text, which loses nothing. */
export function toScalar(value: unknown): Scalar {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  if (value instanceof Date) return value.toJSON()?.replace('T00:00:00.000Z', '');
  return typeof value === 'object' && value !== null ? NESTED : (value as Scalar);
}
