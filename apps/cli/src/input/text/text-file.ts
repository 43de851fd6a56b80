// A file of texts, dressed as one of vectors, so that its ids, labels and other columns are read as any table's are.
import type { DatasetOptions, Input } from '@mlrank/io';
import {
  aboutFile,
  type Batch,
  type BatchReader,
  describeColumns,
  fromTable,
  openTable,
  vectorColumn,
  writtenAt,
} from '@mlrank/io/internal';
import { InputError, isInputError, quote } from '@mlrank/validate';
import type { DataFlags, Side } from '../../flags.js';
import { findColumn, hasVectors, onlyTextColumn, type Sample, usualColumns, vectorColumns } from './text-columns.js';

export interface TextRequest {
  flags: DataFlags;
  side?: Side;
  /** The columns that the model's training joined. */
  remembered?: readonly string[];
  /** If vectors will do in place of texts: the length of the model's, where there is a model. */
  vectors?: { width?: number };
}

export interface TextFile {
  /** For `readDataset` or `readDatasetParts`, with `options`. Its vectors are placeholders. */
  input: Input;
  options: DatasetOptions;
  /** The names of the columns that are joined. */
  columns(): string[];
  /** The texts of the next rows that the reader has given. */
  take(count: number): string[];
  warnings: string[];
}

const PLACEHOLDER = 'vector of the text';
const PLAIN_TEXT = /\.txt(?:\.gz)?$/i;
const AS_LINES = { delimiter: 'tab', header: false, quotes: false } as const;

async function sampleOf(file: Input, options: DatasetOptions, warnings: string[]): Promise<Sample> {
  const reader = await openTable(file, options, warnings);
  for await (const first of reader.batches()) return { reader, first };
  throw new InputError('It has no rows. Give a file with a text in each.');
}

/** A .txt file has a text on each line, unless it proves to be a table. */
async function sampleTexts(
  file: Input,
  options: DatasetOptions,
  { flags, side, vectors }: TextRequest,
  warnings: string[],
): Promise<Sample> {
  if (!PLAIN_TEXT.test(file.name) || options.delimiter !== undefined || options.header)
    return sampleOf(file, options, warnings);
  const table = await sampleOf(file, options, []).catch((error) =>
    isInputError(error) ? undefined : Promise.reject(error),
  );
  const isTable =
    table &&
    ((vectors && hasVectors(table, vectors.width)) ||
      (/[\t,;|]/.test(table.reader.delimiter ?? ',') && usualColumns(table, flags, side)));
  return sampleOf(file, isTable ? options : { ...options, ...AS_LINES }, warnings);
}

function chooseColumns(sample: Sample, { flags, side, remembered }: TextRequest): string[] {
  const { reader } = sample;
  const has = (choice: string): boolean => findColumn(reader, choice) !== undefined;
  const flag = flags.textFlag ?? '--text';
  const absent = flags.text?.find((choice) => !has(choice));
  if (absent !== undefined)
    throw new InputError(`It has no column ${quote(absent)} for ${flag}. ${describeColumns(reader)}`);
  const inherited = (side === 'queries' ? remembered?.filter(has) : remembered) ?? [];
  if (flags.text || (inherited.length > 0 && inherited.every(has))) return [...(flags.text ?? inherited)];
  return usualColumns(sample, flags, side) ?? onlyTextColumn(sample, flags, flag);
}

/** The cells of some columns as one text for each row, with a space between them. */
function joinTexts(reader: BatchReader, batch: Batch, choices: readonly string[]): string[] {
  const columns = choices.flatMap((choice) => batch.columns[findColumn(reader, choice) ?? -1] ?? []);
  return Array.from({ length: batch.rows }, (_, row) =>
    columns
      .flatMap((column) => writtenAt(column, row) ?? [])
      .map((cell) => String(cell).trim())
      .filter((text) => text !== '')
      .join(' '),
  );
}

function dress(name: string, sample: Sample, choices: readonly string[], warnings: string[]): TextFile {
  const { reader } = sample;
  // Fields may be added as rows are read, so the placeholder keeps the place that is free now.
  const at = reader.fields.length;
  const insert = <T>(items: readonly T[], item: T): (T | undefined)[] => [
    ...Array.from({ length: at }, (_, j) => items[j]),
    item,
    ...items.slice(at),
  ];
  const stale = vectorColumns(sample);
  const fields: BatchReader['fields'][number][] = [];
  function updateFields(): void {
    const joined = choices.map((choice) => findColumn(reader, choice));
    const own = reader.fields.map((field, j) =>
      joined.includes(j) ? { ...field, name: field.name ?? 'text', role: 'metadata' as const } : field,
    );
    Object.assign(fields, insert(own, { name: PLACEHOLDER }));
  }
  updateFields();
  let texts: string[] = [];
  async function* batches(): AsyncIterable<Batch> {
    texts = [];
    for await (const batch of reader.batches()) {
      updateFields();
      for (const text of joinTexts(reader, batch, choices)) texts.push(text);
      const kept = batch.columns.map((column, j) => (stale.includes(j) ? undefined : column));
      yield { ...batch, columns: insert(kept, vectorColumn(new Float32Array(batch.rows), batch.rows, 1)) };
    }
  }
  return {
    input: fromTable(name, { ...reader, numbers: undefined, fields, batches }),
    options: { vector: PLACEHOLDER, categories: false, means: undefined, missing: undefined, texts: false },
    columns: () =>
      choices.flatMap((choice) => {
        const index = findColumn(reader, choice);
        return index === undefined ? [] : (reader.fields[index].name ?? `column ${index + 1}`);
      }),
    take: (count) => texts.splice(0, count),
    warnings,
  };
}

/** Opens a file for its texts. One whose vectors will do gives at most its first text, by which to check them. */
export async function openTexts(
  file: Input,
  options: DatasetOptions,
  request: TextRequest,
): Promise<TextFile | { firstText?: string }> {
  const { flags, side, vectors } = request;
  const { sample, choices, warnings } = await aboutFile(file.name, async (found) => {
    const sample = await sampleTexts(file, options, request, found);
    const usesVectors = vectors && !flags.text && (flags.vector !== undefined || hasVectors(sample, vectors.width));
    return { sample, choices: usesVectors ? undefined : chooseColumns(sample, request) };
  });
  if (choices) return dress(file.name, sample, choices, warnings);
  const usual = usualColumns(sample, flags, side);
  return { firstText: usual && joinTexts(sample.reader, sample.first, usual)[0] };
}

/** Whether a file that could not be read as numbers would have served an encoder. */
export async function holdsTexts(file: Input, options: DatasetOptions, flags: DataFlags): Promise<boolean> {
  const sample = await sampleOf(file, options, []).catch(() => undefined);
  return sample !== undefined && !hasVectors(sample, 4) && usualColumns(sample, flags) !== undefined;
}
