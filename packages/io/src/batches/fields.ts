// The names of columns, and how messages point to a cell.
import { InputError, quote } from '@mlrank/validate';
import { nameKey } from '@mlrank/validate/internal';
import type { Batch, BatchReader, Field } from './batch.js';

export const LABEL_NAMES: readonly string[] = ['label', 'class', 'labels'];
export const ID_NAMES: readonly string[] = ['id', '_id', 'ids'];

/** Such as sample_id, docId and qid. */
export function looksLikeId({ name = '' }: Field): boolean {
  return /[_. -]id$|^(?:qid|docid|docno)$/i.test(name) || /[a-z]I[dD]$/.test(name);
}

/** The field of a name in a header, which may be empty or stand for row names. */
export function namedField(name: string): Field {
  const trimmed = name.trim();
  if (/^(?:Unnamed: 0(?:\.\d+)?|__index_level_\d+__|_row|#)$/.test(trimmed)) return { role: 'index' };
  return trimmed === '' ? {} : { name: trimmed };
}

/** The field of a value within objects, such as "meta.year". */
export const nestedField = (path: readonly string[]): Field => ({
  ...namedField(path.join('.')),
  ...(path.length > 1 && { path }),
});

/** The name of one of the columns that a matrix stands for. */
export const matrixField = ({ firstName }: Field, item: number): Field =>
  firstName === undefined ? {} : { name: String(firstName + item) };

export function describeColumn(fields: readonly Field[], index: number): string {
  const { name } = fields[index];
  return name === undefined ? `column ${index + 1}` : `column ${quote(name)}`;
}

export function describeRow({ unit }: BatchReader, { positionOf, shard }: Batch, row: number): string {
  return `${unit} ${positionOf(row)}${shard === undefined ? '' : ` of ${quote(shard)}`}`;
}

/** `item` is the place within a list. */
export function describeCell(reader: BatchReader, batch: Batch, row: number, index: number, item = 0): string {
  const field = reader.fields[index];
  if (field.role !== 'matrix') return `${describeRow(reader, batch, row)}, ${describeColumn(reader.fields, index)}`;
  const { name } = matrixField(field, item);
  return `${describeRow(reader, batch, row)}, column ${name === undefined ? item + 1 : quote(name)}`;
}

/** Makes a function that finds the column of a name. An exact match comes before a loose one. */
export function columnFinder(fields: readonly Field[]): (name: string) => number | undefined {
  const byKey = new Map<string, number[]>();
  for (const [index, { name }] of fields.entries()) {
    if (name === undefined) continue;
    const key = nameKey(name);
    if (!byKey.get(key)?.push(index)) byKey.set(key, [index]);
  }
  return (name) => {
    const loose = byKey.get(nameKey(name)) ?? [];
    const exact = loose.filter((index) => fields[index].name === name);
    const [first, second] = exact.length > 0 ? exact : loose;
    if (second === undefined) return first;
    throw new InputError(`Columns ${first + 1} and ${second + 1} are both named ${quote(name)}. Rename one of them.`);
  };
}
