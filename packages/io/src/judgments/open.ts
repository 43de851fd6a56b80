import { InputError, quote } from '@mlrank/validate';
import { isBlank } from '../cells.js';
import { openDelimited } from '../formats/delimited.js';
import { looksLikeJson, openJson, rowsOf } from '../formats/json.js';
import { isObject } from '../formats/objects.js';
import type { StreamedInput } from '../input.js';
import type { TextFile } from '../lines.js';
import { openFile } from '../open.js';
import type { OpenOptions } from '../options.js';
import type { Records } from '../records.js';
import { isPlainName } from './names.js';

const isComment = (text: string): boolean => text[0] === '#' && /^#(?:\s|$)/.test(text);

function withoutComments(file: TextFile): TextFile {
  const blanked = (text: string): string => (isComment(text) ? '' : text);
  return { sample: file.sample.map(blanked), scan: (visit) => file.scan((text, line) => visit(blanked(text), line)) };
}

/** TREC files mix tabs with spaces, and their ids may hold commas. */
function isTrec({ sample }: TextFile): boolean {
  const lines = sample.filter((text) => !isBlank(text)).map((text) => text.trim());
  if (/^\S+\s+(?:0|Q0)\s+\S+\s+\S+$/.test(lines[0] ?? '')) return true;
  return lines.every((text) => /^(?:\S*[^\s,;|]\s+){2,3}-?[\d.]+$/.test(text) && text.split(/[\t,;|]/).length < 3);
}

const areColumnNames = (object: object): boolean => Object.keys(object).filter(isPlainName).length >= 2;

/** { query: { item: grade } }, as BEIR and pytrec_eval hold judgments, or { query: [item, …] }; else any table. */
function judgmentRows(document: unknown): unknown[] {
  if (!isObject(document)) return rowsOf(document);
  const values = Object.values(document);
  // pandas' orient="index".
  if (values.every((value) => isObject(value) && areColumnNames(value))) return values;
  const isNested = (value: unknown): boolean =>
    isObject(value) || (Array.isArray(value) && value.every((item) => typeof item !== 'object'));
  if (areColumnNames(document) || !values.every(isNested)) return rowsOf(document);
  return Object.entries(document).flatMap(([query, judged]) =>
    Array.isArray(judged)
      ? judged.map((item) => ({ query, item, grade: 1 }))
      : Object.entries(judged as object).map(([item, grade]) => {
          if (typeof grade !== 'object') return { query, item, grade };
          throw new InputError(
            `Under ${quote(query.trim())}, ${quote(item.trim())} has no grade. Write { query: { item: grade } }.`,
          );
        }),
  );
}

/** The rows of a file of judgments. In text and worksheets, a header is left among them. */
export async function openJudgments(
  input: StreamedInput,
  stated: Pick<OpenOptions, 'encoding'>,
  warnings: string[],
): Promise<Records> {
  const options = { ...stated, header: false };
  const file = await openFile(input, options, warnings, (text, name) => {
    if (looksLikeJson(text, name)) return openJson(text, name, judgmentRows);
    const lines = withoutComments(text);
    return openDelimited(lines, { ...options, delimiter: isTrec(lines) ? 'space' : undefined }, warnings);
  });
  if ('scan' in file) return file;
  throw new InputError('It holds arrays. Save judgments as CSV, TREC qrels, JSON, JSON Lines, Parquet or xlsx.');
}
