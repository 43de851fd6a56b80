// An object of lists or of objects: its keys name either the columns or the rows.
import { InputError, quote } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import { isVector } from '../../batches/objects.js';
import type { OpenOptions } from '../../options.js';
import { hasKnownName } from '../grid/layout.js';

export type Member<Value> = [key: string, value: Value];
type Keys = NonNullable<OpenOptions['keys']>;

const isWhole = (key: string): boolean => /^\s*\d+$/.test(key);
const hasDigit = (key: string): boolean => /\d/.test(key);

/** Rows from columns, which are lists, or objects whose keys are the names of the rows. */
export function sideBySide(columns: readonly Member<object>[]): unknown[] {
  const [[firstName, first]] = columns;
  const keys = Object.keys(first);
  for (const [name, column] of columns) {
    if (Object.keys(column).length === keys.length && keys.every((key) => Object.hasOwn(column, key))) continue;
    throw new InputError(
      `${quote(name.trim())} and ${quote(firstName.trim())} do not have the same rows. Write a list of records instead.`,
    );
  }
  const index = (key: string): Member<unknown>[] => (Array.isArray(first) ? [] : [['_row', key.trim()]]);
  return keys.map((key) =>
    Object.fromEntries([
      ...index(key),
      ...columns.map(([name, column]) => [name, (column as Record<string, unknown>)[key]]),
    ]),
  );
}

function underTheirKeys(members: readonly Member<object>[]): unknown[] {
  // Keys such as 0, 1, 2 are an index, and say nothing of the ids in another file.
  const name = members.every(([key], i) => key.trim() === String(i)) ? '_row' : 'id';
  return members.map(([key, value]) => ({ [name]: key.trim(), ...(Array.isArray(value) ? { vector: value } : value) }));
}

/** Whether the values are of one kind, leaving gaps aside. */
function areOneKind(values: readonly unknown[]): boolean {
  return new Set(values.filter((value) => value !== null).map((value) => typeof value)).size <= 1;
}

const hasUnitLength = (values: unknown): boolean =>
  isVector(values) && Math.abs(values.reduce((sum, value) => sum + value * value, 0) - 1) < 1e-2;

/** What the keys are, if the names, the kinds of the values or the model leave no doubt. */
function certainKeys(
  outer: string[],
  inner: string[],
  lines: unknown[][],
  hasLists: boolean,
  options: OpenOptions,
): Keys | undefined {
  const [isNamedOutside, isNamedInside] = [outer, inner].map((keys) => hasKnownName(keys, options));
  // Among many words, one may well be "class".
  const isVocabulary = hasLists && outer.length > 1000 && lines.every(isVector);
  if (isNamedOutside !== isNamedInside && !isVocabulary) return isNamedOutside ? 'columns' : 'ids';
  if (!lines.every(areOneKind)) return hasLists ? 'columns' : 'ids';
  if (!areOneKind(lines.map((line) => line[0]))) return 'columns';
  if (hasLists && (typeof lines[0][0] !== 'number' || lines.some((line) => line.length !== inner.length)))
    return 'columns';
  if (!hasLists && inner.every(isWhole) !== outer.every(isWhole)) return inner.every(isWhole) ? 'columns' : 'ids';
  if (hasLists ? lines.every(hasUnitLength) : lines[0].some(isVector)) return 'ids';
  const { features } = options;
  if (typeof features !== 'number' || (features === outer.length) === (features === inner.length)) return undefined;
  return features === outer.length ? 'columns' : 'ids';
}

/** Ids have digits more often than the names of columns do, and a table is more often tall than wide. */
function likelyKeys(outer: string[], inner: string[], hasLists: boolean): Keys | undefined {
  const [isNumberedOutside, isNumberedInside] = [outer, inner].map((keys) => keys.every(hasDigit));
  if (!hasLists && isNumberedOutside !== isNumberedInside) return isNumberedOutside ? 'ids' : 'columns';
  if (outer.length > inner.length) return isNumberedOutside ? 'ids' : undefined;
  return outer.length < inner.length && !(hasLists && isNumberedOutside) ? 'columns' : undefined;
}

export function keyedRows(members: readonly Member<object>[], options: OpenOptions, warnings: string[]): unknown[] {
  const [outer, inner] = [members.map(([key]) => key), Object.keys(members[0][1])];
  const hasLists = Array.isArray(members[0][1]);
  const lines = members.slice(0, 200).map(([, value]) => Object.values(value));
  let keys = options.keys ?? certainKeys(outer, inner, lines, hasLists, options);
  if (keys === undefined) {
    const readings = {
      ids: `${counted(outer.length, 'row')} of ${counted(inner.length, 'value')}, with keys such as ${quote(outer[0].trim())} as ids`,
      columns: `${counted(inner.length, 'row')} of ${counted(outer.length, 'value')}, with keys such as ${quote(outer[0].trim())} as columns`,
    };
    keys = likelyKeys(outer, inner, hasLists);
    if (keys === undefined) {
      throw new InputError(
        `It could be read either way round: as ${readings.ids}; or as ${readings.columns}. Give --keys ids or --keys columns.`,
      );
    }
    warnings.push(
      `Read it as ${readings[keys]}. If it is the other way round, give --keys ${keys === 'ids' ? 'columns' : 'ids'}.`,
    );
  }
  return keys === 'ids' ? underTheirKeys(members) : sideBySide(members);
}
