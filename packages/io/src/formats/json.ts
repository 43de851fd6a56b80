import { InputError, quote } from '@mlrank/validate';
import { isBlank } from '../cells.js';
import { checkLimit } from '../limits.js';
import type { TextFile } from '../lines.js';
import type { Records } from '../records.js';
import { isObject, objectRecords } from './objects.js';

const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?(?:\s*:)?|-?Infinity|NaN|-?\d[\d.eE+-]*/g;

export function looksLikeJson({ sample }: TextFile, name: string): boolean {
  if (/\.(?:jsonl?|ndjson)$/i.test(name) && sample.some((line) => /^\s*[[{]/.test(line))) return true;
  const start = sample.map((line) => line.slice(0, 200)).join('\n');
  return /^\s*(?:\{\s*["'}]|\[\s*(?:[[{"\]]|-?[\d.]+\s*[,\]eE]|true|false|null|NaN))/.test(start);
}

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
    const at = Number(/position (\d+)/.exec((error as Error).message)?.[1] ?? (safe.includes('\n') ? Number.NaN : 0));
    const place = Number.isNaN(at) ? '' : ` at line ${firstLine + safe.slice(0, at).split('\n').length - 1}`;
    throw new InputError(
      `It is not valid JSON${place}. Check for a cut-off end, a comment, a stray comma or single quotes.`,
      { cause: error },
    );
  }
}

function fromColumns(columns: [string, unknown][]): unknown[] {
  const [[firstName, first]] = columns;
  const keys = Object.keys(first as object);
  for (const [name, column] of columns) {
    if (
      Object.keys(column as object).length === keys.length &&
      keys.every((key) => Object.hasOwn(column as object, key))
    )
      continue;
    throw new InputError(
      `${quote(name)} and ${quote(firstName)} do not have the same rows. Write a list of records instead.`,
    );
  }
  const index = (key: string): [string, unknown][] => (Array.isArray(first) ? [] : [['_row', key]]);
  return keys.map((key) =>
    Object.fromEntries([
      ...index(key),
      ...columns.map(([name, column]) => [name, (column as Record<string, unknown>)[key]]),
    ]),
  );
}

/** pandas' orient="split". */
function fromSplit(names: unknown[], data: unknown[], index: unknown): unknown[] {
  const keys = names.map((name) => ` ${name}`);
  if (new Set(keys).size < keys.length)
    throw new InputError('Two of its columns have the same name. Rename one of them.');
  return data.map((row, i) => {
    if (!Array.isArray(row) || row.length !== keys.length) {
      throw new InputError(
        `Row ${i + 1} of its data does not have one value for each of the ${keys.length} columns. Correct it.`,
      );
    }
    return Object.fromEntries([
      ...(Array.isArray(index) ? [['_row', index[i]]] : []),
      ...keys.map((key, j) => [key, row[j]]),
    ]);
  });
}

export function rowsOf(document: unknown): unknown[] {
  if (!isObject(document)) return Array.isArray(document) ? document : [document];
  const { columns, data, index } = document;
  if (Array.isArray(columns) && Array.isArray(data)) return fromSplit(columns, data, index);
  const entries = Object.entries(document);
  const lists = Object.values(document).filter((value) => Array.isArray(value) && isObject(value[0]));
  if (lists.length === 1) return lists[0] as unknown[];
  const isColumnar =
    entries.every(([, value]) => Array.isArray(value)) || entries.every(([, value]) => isObject(value));
  return entries.length > 1 && isColumnar ? fromColumns(entries) : [document];
}

function isJsonLines({ sample }: TextFile, name: string): boolean {
  const [first, second] = sample.filter((line) => !isBlank(line)).map((line) => line.trim());
  const isWhole = /[\]}]$/.test(first);
  return isWhole && (second === undefined ? /\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(name) : /^[[{]/.test(second));
}

/** `toRows` finds the rows of a file that is one document. */
export async function openJson(file: TextFile, name: string, toRows = rowsOf): Promise<Records> {
  if (isJsonLines(file, name)) {
    return objectRecords('line', (visit) =>
      file.scan((text, line) => {
        if (!isBlank(text)) visit(parse(text, line), line);
      }),
    );
  }
  const lines: string[] = [];
  let size = 0;
  await file.scan((text) => {
    size += text.length + 1;
    checkLimit('document', size);
    lines.push(text);
  });
  const rows = toRows(parse(lines.join('\n'), 1));
  return objectRecords('record', async (visit) => {
    for (const [i, row] of rows.entries()) visit(row, i + 1);
  });
}
