import { InputError, quote } from '@mlrank/validate';
import type { BatchReader } from '../../batches/batch.js';
import { isBlank } from '../../batches/cells.js';
import { isObject } from '../../batches/objects.js';
import type { Format } from '../../formats/format.js';
import { openDelimited } from '../../formats/grid/delimited.js';
import { openJson } from '../../formats/json/json.js';
import { rowsOf } from '../../formats/json/rows.js';
import { isTable, openInput } from '../../formats/open.js';
import { looksLikeJson } from '../../formats/sniff.js';
import type { OpenOptions } from '../../options.js';
import type { Input } from '../../sources/source.js';
import type { TextFile } from '../../sources/text.js';
import { isPlainName } from './names.js';

/** TREC files mix tabs with spaces, and their ids may hold commas. */
function isTrec({ sample }: TextFile): boolean {
  const lines = sample.filter((text) => !isBlank(text) && !/^#(?:\s|$)/.test(text)).map((text) => text.trim());
  if (/^\S+\s+(?:0|Q0)\s+\S+\s+\S+$/.test(lines[0] ?? '')) return true;
  return lines.every((text) => /^(?:\S*[^\s,;|]\s+){2,3}-?[\d.]+$/.test(text) && text.split(/[\t,;|]/).length < 3);
}

const areColumnNames = (object: object): boolean => Object.keys(object).filter(isPlainName).length >= 2;

/** { query: { item: grade } }, as BEIR and pytrec_eval hold judgments, or { query: [item, …] }; else any table. */
function judgmentRows(document: unknown, options: OpenOptions, warnings: string[]): unknown[] {
  const asTable = (): unknown[] => rowsOf(document, { ...options, keys: 'columns' }, warnings);
  if (!isObject(document)) return asTable();
  const values = Object.values(document);
  // pandas' orient="index".
  if (values.every((value) => isObject(value) && areColumnNames(value))) return values;
  const isNested = (value: unknown): boolean =>
    isObject(value) || (Array.isArray(value) && value.every((item) => typeof item !== 'object'));
  if (areColumnNames(document) || !values.every(isNested)) return asTable();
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

const TEXT_FORMATS: readonly Format<TextFile>[] = [
  { matches: looksLikeJson, open: (...given) => openJson(...given, judgmentRows) },
  {
    matches: isTrec,
    open: (file, options, warnings) => openDelimited(file, { ...options, delimiter: 'space' }, warnings),
  },
];

/** The rows of a file of judgments. In text and worksheets, a header is left among them. */
export async function openJudgments(
  input: Input,
  stated: Pick<OpenOptions, 'encoding'>,
  warnings: string[],
): Promise<BatchReader> {
  const file = await openInput(input, { ...stated, header: false, skipsComments: true }, warnings, TEXT_FORMATS);
  if (isTable(file) && !file.variables) return file;
  throw new InputError('It holds arrays. Save judgments as CSV, TREC qrels, JSON, JSON Lines, Parquet or xlsx.');
}
