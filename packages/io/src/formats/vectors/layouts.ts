// Files of vectors have no signature, so they are told by their layout.
import { ID_NAMES, LABEL_NAMES } from '../../batches/fields.js';
import type { OpenOptions } from '../../options.js';
import type { Source } from '../../sources/source.js';
import type { TextFile } from '../../sources/text.js';
import type { VecsKind } from './vecs.js';

export interface WordLayout {
  /** GloVe does not say. */
  readonly rows?: number;
  readonly width: number;
  /** The line of the first word, from 1. */
  readonly firstLine: number;
}

const SIZES = /^\s*(\d{1,12})[ \t]+([1-9]\d{0,8})\s*$/;
const SMALLEST_NORMAL: number = 2 ** -126;

export const isPlainNumber = (text: string): boolean => /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i.test(text);

/** By the name. Without one, as from a pipe, rows of floats are still known: small integers are not normal floats. */
export function vecsKind({ name, head }: Source): VecsKind | undefined {
  if (head.length < 4 || head[3] !== 0 || head[2] > 3) return undefined;
  const named = /\.([fib]vecs)(?:\.gz)?$/i.exec(name)?.[1];
  if (named) return named.toLowerCase() as VecsKind;
  const { buffer } = new Uint8Array(head.subarray(0, head.length & ~3));
  const [integers, floats] = [new Int32Array(buffer), new Float32Array(buffer)];
  const [width] = integers;
  const fits = (value: number, at: number): boolean =>
    at % (width + 1) === 0 ? integers[at] === width : value === 0 || Math.abs(value) >= SMALLEST_NORMAL;
  return width > 1 && floats.length > Math.min(width, 1000) && floats.every(fits) ? 'fvecs' : undefined;
}

export function binaryWordLayout({ name, head }: Source): WordLayout | undefined {
  const [, rows, width] = /^(\d{1,12}) ([1-9]\d{0,8})\n/.exec(String.fromCharCode(...head.subarray(0, 32))) ?? [];
  if (!width) return undefined;
  // A file of a few floats may happen to have no control codes.
  const isBinary =
    head.some((byte) => byte < 9) ||
    (/\.bin(?:\.gz)?$/i.test(name) && head.some((byte) => byte > 127) && head.length < 256);
  return isBinary ? { rows: Number(rows), width: Number(width), firstLine: 2 } : undefined;
}

const partsOf = (line: string): string[] => line.trim().split(/[ \t]+/);

/** Lines of a word and decimals, split by single spaces. A table's first column would repeat, or be quoted or numbers. */
function isGlove(lines: readonly string[], width: number): boolean {
  const rows = lines.map((line) => line.trimEnd().split(' '));
  const words = rows.map((parts) => parts.slice(0, -width).join(' '));
  const isFew = (test: (word: string) => boolean): boolean => 2 * words.filter(test).length < words.length;
  return (
    rows[0].slice(1).some((part) => part.includes('.')) &&
    ![...ID_NAMES, ...LABEL_NAMES].includes(words[0].toLowerCase()) &&
    rows.every((parts) => parts.length > width && parts.slice(-width).every(isPlainNumber)) &&
    new Set(words).size === words.length &&
    isFew((word) => isPlainNumber(word) || /^["'].+["']$|.[ \t,;|]/.test(word))
  );
}

export function textWordLayout({ sample }: TextFile, options: OpenOptions): WordLayout | undefined {
  const lines = sample.filter((line) => line.trim() !== '');
  if (lines.length < 2 || options.header !== undefined || options.decimal === ',') return undefined;
  const firstLine = sample.indexOf(lines[0]) + 1;
  const sizes = SIZES.exec(lines[0]);
  if (sizes) {
    const [rows, width] = sizes.slice(1).map(Number);
    // With one number for each word, it would be a table of two columns. SVMlight's pairs have colons.
    const [, ...values] = partsOf(lines[1]);
    return width > 1 && values.length > 1 && values.every(isPlainNumber)
      ? { rows, width, firstLine: firstLine + 1 }
      : undefined;
  }
  const width = lines[0].trimEnd().split(' ').length - 1;
  const namesColumns = options.isSideFile || options.label !== undefined || options.id !== undefined;
  return width > 1 && !namesColumns && isGlove(lines, width) ? { width, firstLine } : undefined;
}
