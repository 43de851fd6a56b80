// Whether a table holds texts or vectors, and which columns hold the text. Its first batch decides.
import {
  type Batch,
  type BatchReader,
  columnFinder,
  describeColumns,
  ID_NAMES,
  LABEL_NAMES,
  parseList,
  writtenAt,
} from '@mlrank/io/internal';
import { InputError, quote } from '@mlrank/validate';
import { nameKey } from '@mlrank/validate/internal';
import type { DataFlags, Side } from '../../flags.js';

export interface Sample {
  reader: BatchReader;
  first: Batch;
}

const BODY_NAMES = [
  'text',
  'contents',
  'content',
  'page_content',
  'body',
  'passage',
  'document',
  'abstract',
  'sentence',
];
const QUERY_NAMES = ['query', 'question'];
// Fewer numbers than this are facts about a text, such as its year or the codes of its tags.
const SHORTEST_VECTOR = 16;
const SAMPLED_ROWS = 50;

function cellsOf({ first }: Sample, index: number): unknown[] {
  const rows = Array.from({ length: Math.min(first.rows, SAMPLED_ROWS) }, (_, row) => row);
  return rows.map((row) => writtenAt(first.columns[index], row)).map((cell) => parseList(cell) ?? cell);
}

/** The columns that hold a whole vector in each cell, or a part of one as our CSV does. */
export function vectorColumns(sample: Sample, width = SHORTEST_VECTOR): number[] {
  const isVector = (cell: unknown): boolean =>
    (Array.isArray(cell) || cell instanceof Float32Array || cell instanceof Float64Array) &&
    (cell.length >= SHORTEST_VECTOR || cell.length === width) &&
    typeof cell[0] === 'number';
  const { fields } = sample.reader;
  const parts = [...fields.keys()].filter((j) => /^z\d+$/.test(fields[j].name ?? ''));
  if (parts.length >= SHORTEST_VECTOR) return parts;
  return [...fields.keys()].filter((j) => fields[j].role === 'matrix' || cellsOf(sample, j).every(isVector));
}

/** `width` is that of the model's vectors, if there is a model. */
export function hasVectors(sample: Sample, width = SHORTEST_VECTOR): boolean {
  const isNumber = (cell: unknown): boolean => /^\s*[-+]?[\d.,]+(?:e[-+]?\d+)?\s*$/i.test(String(cell));
  const numeric = [...sample.reader.fields.keys()].filter((j) => cellsOf(sample, j).some(isNumber));
  return vectorColumns(sample, width).length > 0 || numeric.length >= Math.min(width, SHORTEST_VECTOR);
}

/** A column by its name, or by its number from 1. */
export function findColumn({ fields }: BatchReader, choice: string): number | undefined {
  return columnFinder(fields)(choice) ?? (/^\d+$/.test(choice) && fields[+choice - 1] ? +choice - 1 : undefined);
}

function freeColumns({ reader }: Sample, flags: DataFlags): number[] {
  const { id, label, target, group, ignore = [] } = flags;
  const taken = [id, label, target, group, ...ignore].flatMap((choice) => (choice && findColumn(reader, choice)) ?? []);
  return [...reader.fields.keys()].filter((j) => !taken.includes(j));
}

/** The title and the column with a usual name, as BEIR joins them. A title may first appear in a later row. */
export function usualColumns(sample: Sample, flags: DataFlags, side?: Side): string[] | undefined {
  const { reader } = sample;
  const free = freeColumns(sample, flags);
  const isFree = (name: string): boolean => free.includes(findColumn(reader, name) ?? -1);
  const body = (side === 'queries' ? [...QUERY_NAMES, ...BODY_NAMES] : [...BODY_NAMES, ...QUERY_NAMES]).find(isFree);
  if (body === undefined) return undefined;
  return isFree('title') || findColumn(reader, 'title') === undefined ? ['title', body] : [body];
}

/** The one column of text that has no other role. */
export function onlyTextColumn(sample: Sample, flags: DataFlags, flag: string): string[] {
  const { reader } = sample;
  const isText = (cell: unknown): boolean => typeof cell === 'string' && /\p{L}/u.test(cell);
  const hasRole = (j: number): boolean =>
    reader.fields[j].role !== undefined || [...ID_NAMES, ...LABEL_NAMES].includes(nameKey(reader.fields[j].name ?? ''));
  const found = freeColumns(sample, flags).filter((j) => !hasRole(j) && cellsOf(sample, j).some(isText));
  const sentence = reader.fields.find(({ name = '' }) => name.split(/\s+/).length > 3);
  if (sentence?.name && reader.delimiter !== undefined && flags.header === undefined) {
    throw new InputError(
      `Its first row was taken as the names of the columns, but ${quote(sentence.name)} reads like a text. ` +
        `If the file has no header, give --no-header; otherwise name the column with ${flag}.`,
    );
  }
  if (found.length === 1) return [reader.fields[found[0]].name ?? String(found[0] + 1)];
  throw new InputError(
    `It has no column named text, and ${found.length === 0 ? 'no' : 'more than one'} other that could be embedded. ` +
      `${describeColumns(reader)} Choose with ${flag}, as in ${flag} title,body.`,
  );
}
