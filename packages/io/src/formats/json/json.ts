// JSON documents and JSON Lines.
import { InputError } from '@mlrank/validate';
import type { BatchReader, Cell, Field } from '../../batches/batch.js';
import { batchesOfRows, type PlacedRow } from '../../batches/build.js';
import { isBlank } from '../../batches/cells.js';
import { isObject, objectSpreader, toCell } from '../../batches/objects.js';
import { checkLimit } from '../../limits.js';
import type { OpenOptions } from '../../options.js';
import { linesOf, type TextFile, utf8Text } from '../../sources/text.js';
import { rowsOf } from './rows.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?(?:\s*:)?|-?Infinity|NaN|-?\d[\d.eE+-]*/g;

/**
 * Python writes NaN and Infinity, which JSON lacks. JSON.parse would round a long integer, and would sort keys that
 * are integers; a leading space, which is trimmed later, keeps them in the file's order.
 */
function protect(token: string): string {
  if (token === 'NaN') return 'null';
  if (/^"\d+"\s*:$/.test(token)) return `" ${token.slice(1)}`;
  return /^-?(?:Infinity|\d{16,})$/.test(token) ? `"${token}"` : token;
}

function parse(text: string, firstLine: number): unknown {
  const safe = /NaN|Infinity|[:,[]\s?-?\d{16}|\s-?\d{16}|"\d+"\s*:/.test(text) ? text.replace(TOKEN, protect) : text;
  try {
    return JSON.parse(safe);
  } catch (error) {
    // The engine does not always say where. Then the likeliest place is a comment, or a fence of Markdown.
    const stray = /^[ \t]*(?:```|\/[/*]|#)/m.exec(safe)?.index ?? (safe.includes('\n') ? Number.NaN : 0);
    const at = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? stray);
    const place = Number.isNaN(at) ? '' : ` at line ${firstLine + safe.slice(0, at).split('\n').length - 1}`;
    throw new InputError(
      `It is not valid JSON${place}. Check for a cut-off end, a comment, a stray comma or single quotes.`,
      { cause: error },
    );
  }
}

function isJsonLines({ sample, name }: TextFile): boolean {
  const [first, second] = sample.filter((line) => !isBlank(line)).map((line) => line.trim());
  const isWhole = /[\]}]$/.test(first);
  return isWhole && (second === undefined ? /\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(name) : /^[[{]/.test(second));
}

/** Makes the function that gives the cells of a row: an object, or else a list of values without names. */
function rowReader(unit: BatchReader['unit'], fields: Field[]): (row: unknown, position: number) => PlacedRow {
  const spread = objectSpreader(fields);
  let firstForm: string | undefined;
  return (row, position) => {
    const form = isObject(row) ? 'an object' : Array.isArray(row) ? `a list of ${row.length}` : 'a single value';
    firstForm ??= form;
    if (form !== firstForm) {
      throw new InputError(
        `There is ${form} at ${unit} ${position}, but the first is ${firstForm}. Write every row the same way.`,
      );
    }
    const items = isObject(row) ? [] : Array.isArray(row) ? row : [row];
    checkLimit('columns', items.length);
    const cells: Cell[] = items.map(toCell);
    if (isObject(row)) spread(row, cells);
    while (fields.length < cells.length) fields.push({});
    return { cells, position };
  };
}

function openLines(file: TextFile, options: OpenOptions, warnings: string[]): BatchReader {
  const fields: Field[] = [];
  const read = rowReader('line', fields);
  function* rowsIn(lines: readonly string[], first: number): Iterable<PlacedRow> {
    for (const [offset, text] of lines.entries()) {
      if (isBlank(text)) continue;
      const value = parse(text, first + offset);
      for (const row of options.records ? rowsOf(value, options, warnings) : [value]) yield read(row, first + offset);
    }
  }
  async function* runs(): AsyncIterable<Iterable<PlacedRow>> {
    for await (const { lines, first } of linesOf(file)) yield rowsIn(lines, first);
  }
  const { sample, size } = file;
  const likelyRows = size && (size * sample.length) / sample.reduce((sum, line) => sum + line.length + 1, 0);
  return { unit: 'line', fields, likelyRows: () => likelyRows, batches: () => batchesOfRows(runs()) };
}

/** `toRows` finds the rows of a file that is one document. */
export async function openJson(
  file: TextFile,
  options: OpenOptions,
  warnings: string[],
  toRows = rowsOf,
): Promise<BatchReader> {
  if (isJsonLines(file)) return openLines(file, options, warnings);
  let text = '';
  for await (const block of file.blocks()) {
    text += utf8Text(block);
    checkLimit('document', text.length);
  }
  const rows = toRows(parse(text.trimEnd(), 1), options, warnings);
  const fields: Field[] = [];
  const read = rowReader('record', fields);
  function* placed(): Iterable<PlacedRow> {
    for (const [i, row] of rows.entries()) yield read(row, i + 1);
  }
  return { unit: 'record', fields, likelyRows: () => rows.length, batches: () => batchesOfRows([placed()]) };
}
