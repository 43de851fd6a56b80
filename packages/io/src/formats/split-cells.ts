import { InputError } from '@mlrank/validate';
import { checkLimit } from '../limits.js';

/** The delimiter that stands for any run of spaces and tabs. */
export const SPACES = ' ';

export interface CellSplitter {
  /** Takes the next line. A row is passed on once its last quote is closed. */
  push(text: string, line: number): void;
  end(): void;
}

/** Splits lines into cells as RFC 4180 does, and also allows spaces around quotes and runs of spaces as a delimiter. */
export function cellSplitter(delimiter: string, emit: (cells: string[], line: number) => void): CellSplitter {
  const isPadding = (character: string): boolean => character === ' ' || (character === '\t' && delimiter !== '\t');
  const isDelimiter = delimiter === SPACES ? isPadding : (character: string): boolean => character === delimiter;
  let cells: string[] = [];
  let firstLine = 0;
  let quoted: string | undefined;

  function skipPadding(text: string, from: number): number {
    let at = from;
    while (isPadding(text[at])) at++;
    return at;
  }

  /** Reads to the closing quote and returns the place after it, or −1 if the cell goes on in the next line. */
  function readQuoted(text: string, from: number): number {
    for (let at = from; ; ) {
      const close = text.indexOf('"', at);
      if (close < 0) {
        quoted += `${text.slice(at)}\n`;
        checkLimit('row', (quoted as string).length);
        return -1;
      }
      const isDoubled = text[close + 1] === '"';
      quoted += text.slice(at, isDoubled ? close + 1 : close);
      if (!isDoubled) return close + 1;
      at = close + 2;
    }
  }

  /** Whether the row ends with this line. */
  function readCells(text: string, line: number): boolean {
    for (let at = 0; at <= text.length; at++) {
      if (quoted === undefined) {
        const start = skipPadding(text, at);
        if (delimiter === SPACES && start === text.length) break;
        if (text[start] !== '"') {
          const from = delimiter === SPACES ? start : at;
          for (at = start; at < text.length && !isDelimiter(text[at]); ) at++;
          cells.push(text.slice(from, at));
          continue;
        }
        quoted = '';
        at = start + 1;
      }
      at = readQuoted(text, at);
      if (at < 0) return false;
      cells.push(quoted as string);
      quoted = undefined;
      if (delimiter !== SPACES) at = skipPadding(text, at);
      if (at < text.length && !isDelimiter(text[at])) {
        throw new InputError(
          `Text follows a closing quote at line ${line}, column ${cells.length}` +
            `${line > firstLine ? `, in a row that starts at line ${firstLine}` : ''}. ` +
            'Write a quote inside a quoted cell twice (""), or give --delimiter.',
        );
      }
    }
    return true;
  }

  return {
    push(text: string, line: number): void {
      checkLimit('row', text.length + cells.length);
      if (quoted === undefined) {
        firstLine = line;
        if (text.includes('"')) cells = [];
        else cells = delimiter === SPACES ? text.trim().split(/[ \t]+/) : text.split(delimiter);
      }
      if ((quoted !== undefined || cells.length === 0) && !readCells(text, line)) return;
      emit(cells, firstLine);
    },
    end(): void {
      if (quoted === undefined) return;
      throw new InputError(`A quote in the row at line ${firstLine} is never closed. Close it, or remove it.`);
    },
  };
}
