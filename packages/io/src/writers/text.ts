import { checkInteger, checkNumber, InputError, quote } from '@mlrank/validate';

const PLAIN_NUMBER = /^[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?$/i;

function csvCell(cell: string | number | boolean | null | undefined): string {
  if (typeof cell !== 'string') return String(cell ?? '');
  if (/^\w[\w.-]*$/.test(cell)) return cell;
  // A spreadsheet runs a cell that starts with one of these, even in quotes. An apostrophe makes it text.
  // The reader drops one apostrophe, so text that already looks guarded gets another.
  const text = /^'*(?:\s*[=+\-@]|[\t\r])/.test(cell) && !PLAIN_NUMBER.test(cell) ? `'${cell}` : cell;
  return /[",;\t\r\n]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** One line of CSV, with its line ending. Numbers keep every digit, and no cell is a live formula. */
export function csvLine(cells: Iterable<string | number | boolean | null | undefined>): string {
  let line: string | undefined;
  for (const cell of cells) line = line === undefined ? csvCell(cell) : `${line},${csvCell(cell)}`;
  return `${line || '""'}\n`;
}

/** One line of a TREC run, with its line ending. `rank` counts from 1, and a higher score is better. */
export function trecLine(result: { query: string; item: string; rank: number; score: number; run?: string }): string {
  const { query, item, rank, score, run = 'mlrank' } = result;
  for (const id of [query, item, run]) {
    if (/^[^\s\p{Cc}]+$/u.test(id)) continue;
    throw new InputError(
      `A TREC run cannot hold the id ${quote(id)}, which is empty or has white space or a control code in it. ` +
        'Rename it, or write CSV.',
    );
  }
  return `${query} Q0 ${item} ${checkInteger('rank', rank, { min: 1 })} ${checkNumber('score', score)} ${run}\n`;
}

/** A user's text on one line, with control codes and changes of writing direction shown as escapes. */
export function terminalText(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}
