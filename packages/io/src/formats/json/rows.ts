// Where the rows of a JSON document are. The rule: they are the table that lies nearest to the top.
// A table is a list of rows, lists of one length side by side, or objects of one shape under their keys.
import { InputError, quote } from '@mlrank/validate';
import { counted, listed, nameKey } from '@mlrank/validate/internal';
import { ID_NAMES, LABEL_NAMES } from '../../batches/fields.js';
import { holdsVector, isObject, isVector } from '../../batches/objects.js';
import { checkLimit } from '../../limits.js';
import { listedNames } from '../../messages.js';
import type { OpenOptions } from '../../options.js';
import { keyedRows, type Member, sideBySide } from './keyed.js';

interface Found {
  readonly path: string;
  readonly value: unknown;
  rows(options: OpenOptions, warnings: string[]): unknown[];
}

const isRowList = (value: unknown): value is unknown[] =>
  Array.isArray(value) && value.some((item) => typeof item === 'object' && item !== null);
const pathTo = (path: string, key: string): string => (path === '' ? key.trim() : `${path}.${key.trim()}`);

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

/** The lists that have the commonest length, with a warning of the others. */
function parallelLists(lists: readonly Member<unknown[]>[]): Found['rows'] | undefined {
  const having = (length: number): Member<unknown[]>[] => lists.filter(([, list]) => list.length === length);
  const lengths = [...new Set(lists.filter(([, list]) => isRowList(list)).map(([, list]) => list.length))];
  const [columns] = lengths.map(having).sort((a, b) => b.length - a.length || b[0][1].length - a[0][1].length);
  // Lists of records beside one another, such as train and test, are tables of their own.
  if (!columns || columns.length < 2 || columns.every(([, list]) => isObject(list[0]))) return undefined;
  const { length } = columns[0][1];
  return (_, warnings) => {
    for (const [name, list] of lists.filter(([, list]) => list.length !== length)) {
      const sizes = `${quote(name.trim())} has ${counted(list.length, 'item')}, but ${quote(columns[0][0].trim())} has ${length}`;
      if ([...ID_NAMES, ...LABEL_NAMES].includes(nameKey(name)) || holdsVector(list[0], 0))
        throw new InputError(`${sizes}. Give each list one item for each row.`);
      warnings.push(`Left out a list: ${sizes}.`);
    }
    return sideBySide(columns);
  };
}

/** Whether the objects are alike: each shares a key with the first. */
function areAlike(members: readonly Member<unknown>[]): members is Member<Record<string, unknown>>[] {
  const [[, first]] = members;
  return members.every(
    ([, own]) => isObject(own) && Object.keys(own).some((key) => Object.hasOwn(first as object, key)),
  );
}

/** The tables that an object is, or has as its members. */
function tablesIn(object: Record<string, unknown>, path: string): Found[] {
  const whole = (rows: Found['rows']): Found[] => [{ path, value: object, rows }];
  const { columns, data, index } = object;
  if (Array.isArray(columns) && Array.isArray(data)) return whole(() => fromSplit(columns, data, index));
  // Chroma lists the names of its other lists under "included".
  const members = Object.entries(object).filter(([key, value]) => value !== null && key !== 'included');
  const lists = members.filter((member): member is Member<unknown[]> => Array.isArray(member[1]));
  const parallel = parallelLists(lists);
  // A store that was not asked for its vectors gives null in their place. They become a column of gaps.
  const absent = object.embeddings === null ? { embeddings: null } : {};
  if (parallel) return whole((...given) => parallel(...given).map((row) => Object.assign(row as object, absent)));
  const rowLists = lists.filter(([, list]) => isRowList(list));
  if (rowLists.length > 0)
    return rowLists.map(([key, value]) => ({ path: pathTo(path, key), value, rows: () => value }));
  const isKeyed = members.length > 1 && (lists.length === members.length || areAlike(members));
  return isKeyed ? whole((options, warnings) => keyedRows(members as Member<object>[], options, warnings)) : [];
}

/** One row has a vector of its own, beside single values. */
function isOneRow(object: Record<string, unknown>): boolean {
  const values = Object.values(object);
  return (
    values.some(isVector) &&
    values.some((value) => !Array.isArray(value) && value !== null) &&
    !values.some((value) => isRowList(value) && holdsVector(value))
  );
}

function nearestTables(top: Record<string, unknown>, path: string): Found[] {
  let level: [path: string, object: Record<string, unknown>][] = [[path, top]];
  for (let depth = 1; level.length > 0; depth++) {
    checkLimit('nesting', depth);
    level = level.filter(([, object]) => !isOneRow(object));
    const found = level.flatMap(([own, object]) => tablesIn(object, own));
    if (found.length > 0) return found;
    level = level.flatMap(([own, object]) =>
      Object.entries(object).flatMap(([key, value]): typeof level =>
        isObject(value) ? [[pathTo(own, key), value]] : [],
      ),
    );
  }
  return [];
}

/** Keys may have dots in them, and a number picks an item of a list, from 0. */
function follow(value: unknown, path: string, stated: string): unknown {
  if (path === '') return value;
  const members = typeof value === 'object' && value !== null ? Object.entries(value) : [];
  const next = members.find(([key]) => `${path}.`.startsWith(`${key.trim()}.`));
  if (next) return follow(next[1], path.slice(next[0].trim().length + 1), stated);
  const keys = isObject(value) ? ` The keys there are ${listedNames(members.map(([key]) => key.trim()))}.` : '';
  throw new InputError(`It has no ${quote(path.split('.')[0])} for --records ${quote(stated)}.${keys}`);
}

export function rowsOf(document: unknown, options: OpenOptions, warnings: string[]): unknown[] {
  const path = options.records?.replace(/^\./, '') ?? '';
  const top = follow(document, path, path);
  if (!isObject(top)) return Array.isArray(top) ? top : [top];
  let found = nearestTables(top, path);
  // Vectors come before records, and records before the lists that describe them.
  for (const isBetter of [holdsVector, (value: unknown) => Array.isArray(value) && isObject(value[0])]) {
    const better = found.filter(({ value }) => isBetter(value));
    if (better.length > 0) found = better;
  }
  if (found.length <= 1) return found[0]?.rows(options, warnings) ?? [top];
  const choices = found.map((each) => `--records ${quote(each.path)}`);
  throw new InputError(
    `It holds more than one table. Choose with ${listed(choices, 5).replace(/, (?=--[^,]*$)/, ' or ')}.`,
  );
}
