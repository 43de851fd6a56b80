import { InputError, quote } from '@mlrank/validate';
import type { Cell } from './cells.js';
import type { FeatureRows } from './matrix.js';

export interface Field {
  readonly name?: string;
  /** What the format itself says that the column is. An index is the row names that pandas and R write. */
  readonly role?: 'label' | 'id' | 'index';
  readonly isFloat32?: boolean;
}

/** For each query, rows counted from 0. Without `irrelevant`, the file lists only relevant rows. */
export interface RelevanceLists {
  relevant: number[][];
  irrelevant?: number[][];
}

export type RowVisitor = (cells: ArrayLike<Cell>, position: number) => void;

/** What every format is turned into. It is scanned twice: for the columns' types, then for their values. */
export interface Records {
  /** Complete after the first scan. Cells past the end of a row are missing. */
  readonly fields: readonly Field[];
  /** What a position counts. */
  readonly unit: 'line' | 'row' | 'record' | 'example';
  readonly delimiter?: string;
  readonly relevance?: RelevanceLists;
  /** Each row belongs to a query, as with SVMlight's qid, so its label is a grade and not a class. */
  readonly hasQueryIds?: boolean;
  /** The names of the arrays in a .npy, .npz or .mat file. */
  readonly variables?: readonly string[];
  /** The first columns of such a file, which can be used without visiting their cells. */
  readonly matrix?: FeatureRows;
  /** The cells of `matrix` are left out if `skipsMatrix`. */
  scan(visit: RowVisitor, skipsMatrix?: boolean): Promise<void>;
}

/** Names are compared without regard to case, stray spaces or how accents are encoded. */
export function nameKey(name: string): string {
  return name.normalize('NFKC').trim().replace(/\s+/g, ' ').toLowerCase();
}

export const LABEL_NAMES: readonly string[] = ['label', 'class', 'labels'];
export const ID_NAMES: readonly string[] = ['id', '_id'];

/** Such as sample_id, docId and qid. */
export function looksLikeId({ name = '' }: Field): boolean {
  return /[_. -]id$|^(?:qid|docid|docno)$/i.test(name) || /[a-z]I[dD]$/.test(name);
}

export function namedField(name: string): Field {
  const trimmed = name.trim();
  if (/^(?:Unnamed: 0(?:\.\d+)?|__index_level_\d+__|_row|#)$/.test(trimmed)) return { role: 'index' };
  return trimmed === '' ? {} : { name: trimmed };
}

export function describeColumn(fields: readonly Field[], index: number): string {
  const { name } = fields[index];
  return name === undefined ? `column ${index + 1}` : `column ${quote(name)}`;
}

export function describeCell(records: Records, position: number, index: number): string {
  return `${records.unit} ${position}, ${describeColumn(records.fields, index)}`;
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
