import { InputError, quote } from '@mlrank/validate';
import { counted, listed, listedNames } from './messages.js';
import type { ColumnChoice, OpenOptions } from './options.js';
import { type ColumnProfile, filledCells, type Profile, realColumns } from './profile.js';
import { columnFinder, describeCell, describeColumn, ID_NAMES, LABEL_NAMES, nameKey, type Records } from './records.js';

/** Which columns are what, by index. */
export interface Roles {
  label?: number;
  id?: number;
  /** The label is a guess: the one text column. */
  isLabelGuessed: boolean;
  /** Columns with no role yet, in the file's order. */
  rest: number[];
}

/** A column of numbers with a few words in it has typing mistakes, and is not a label. */
export const isTextColumn = (column: ColumnProfile): boolean => column.texts > 0 && column.texts >= column.numbers;

function describeColumns(records: Records): string {
  if (records.variables?.length) return `Its variables are ${listedNames(records.variables)}.`;
  const names = records.fields.flatMap(({ name }) => name ?? []);
  if (names.length > 0) return `Its columns are ${listedNames(names)}.`;
  return `It has ${counted(records.fields.length, 'column')} without names, counted from 1.`;
}

export function findRoles(records: Records, profile: Profile, options: OpenOptions): Roles {
  const { fields } = records;
  const find = columnFinder(fields);
  const free = new Set(realColumns(records, profile));

  function chosen(choice: ColumnChoice, flag: string): number {
    const named = typeof choice === 'string' ? find(choice) : undefined;
    const index = named ?? (/^\d+$/.test(String(choice)) ? Number(choice) - 1 : -1);
    if (fields[index]) return index;
    throw new InputError(`It has no column ${quote(String(choice))} for ${flag}. ${describeColumns(records)}`);
  }
  function take(index: number | undefined): number | undefined {
    return index !== undefined && free.delete(index) ? index : undefined;
  }
  function takeNamed(names: readonly (string | undefined)[]): number | undefined {
    return take(names.map((name) => (name === undefined ? undefined : find(name))).find((j) => free.has(j as number)));
  }
  const takeRole = (role: string): number | undefined => take([...free].find((j) => fields[j].role === role));

  // A variable is not a column if it holds relevance lists, or if it is not wanted.
  const isColumn = (choice: ColumnChoice | undefined): choice is ColumnChoice =>
    choice !== undefined && !records.variables?.some((name) => nameKey(name) === nameKey(String(choice)));
  let label = isColumn(options.label) ? chosen(options.label, '--label') : takeRole('label');
  let id = isColumn(options.id) ? chosen(options.id, '--id') : takeRole('id');
  take(label);
  take(id);
  for (const choice of options.ignore?.filter(isColumn) ?? []) take(chosen(choice, '--ignore'));
  // A model's feature keeps its role, even if it is called "class".
  const expected = Array.isArray(options.features) ? options.features.flatMap((name) => take(find(name)) ?? []) : [];
  label ??= takeNamed([options.defaultLabel]);
  id ??= takeNamed([options.defaultId]) ?? takeNamed(ID_NAMES) ?? takeRole('index');
  if (label === undefined) {
    const [one, other] = LABEL_NAMES.flatMap((name) => find(name) ?? []).filter((j) => free.has(j));
    if (other !== undefined) {
      const both = `${describeColumn(fields, one)} and ${describeColumn(fields, other)}`;
      throw new InputError(
        `Both ${both} could be the label. Choose with --label, and leave the other out with --ignore.`,
      );
    }
    label = take(one);
  }
  for (const j of free) if (fields[j].role) free.delete(j);
  const texts = [...free].filter((j) => isTextColumn(profile.columns[j]));
  const isLabelGuessed = label === undefined && texts.length === 1;
  if (isLabelGuessed) label = take(texts[0]);
  return { label, id, isLabelGuessed, rest: [...free, ...expected].sort((a, b) => a - b) };
}

export function noLabelError(records: Records): InputError {
  return new InputError(
    `It has no ${records.variables ? 'variable named Y, label or class' : 'column named label or class, and no single text column'}. ${describeColumns(records)} ` +
      'Choose one with --label, or give the labels in a second file with --labels FILE.',
  );
}

function checkNumeric(records: Records, column: ColumnProfile, index: number): void {
  const name = describeColumn(records.fields, index);
  const ignore = `--ignore ${records.fields[index].name === undefined ? index + 1 : quote(records.fields[index].name)}`;
  if (column.text) {
    const { text, position } = column.text;
    throw new InputError(
      isTextColumn(column)
        ? `There is text in ${name} (${quote(text)} at ${records.unit} ${position}), but features must be numbers. ` +
            `Leave it out with ${ignore}, or name it with --label or --id.`
        : `${quote(text)} at ${describeCell(records, position, index)} is not a number. ` +
            `Correct it, empty the cell if the value is missing, or leave the column out with ${ignore}.`,
    );
  }
  if (column.oddLength) {
    throw new InputError(
      `There is ${column.oddLength.text} at ${describeCell(records, column.oddLength.position, index)}, unlike in ` +
        `the rows before. Give every row a list of the same length, or leave the column out with ${ignore}.`,
    );
  }
}

export interface Features {
  /** The columns to read, in the file's order. A list column gives several features. */
  readonly columns: readonly number[];
  /** For each value that those columns give, its place among the features, or −1. */
  readonly targets: Int32Array;
  readonly count: number;
  readonly names?: string[];
}

/** The names of the values in a column. */
export function valueNames(records: Records, profile: Profile, index: number): string[] {
  const name = records.fields[index].name ?? `V${index + 1}`;
  const { listLength } = profile.columns[index];
  return listLength === undefined ? [name] : Array.from({ length: listLength }, (_, i) => `${name}.${i + 1}`);
}

function matchByName(names: string[][], rest: number[], expected: readonly string[], warnings: string[]): Features {
  const find = columnFinder(names.flat().map((name) => ({ name })));
  const found = expected.map(find);
  const places = new Map(found.map((value, place) => [value, place]));
  const absent = expected.filter((_, place) => found[place] === undefined || places.get(found[place]) !== place);
  if (absent.length > 0) {
    throw new InputError(
      `It lacks ${counted(absent.length, 'column')} that the model needs: ${listedNames(absent)}. ` +
        'Add or rename columns to match the training file.',
    );
  }
  let value = 0;
  const targets = names.map((group) => group.map(() => places.get(value++) ?? -1));
  const isUsed = (_: unknown, i: number): boolean => targets[i].some((place) => place >= 0);
  const unused = names.flatMap((group, i) => group.filter((_, k) => targets[i][k] < 0));
  if (unused.length > 0) warnings.push(`Left out what the model does not use: ${listed(unused.map(quote), 5)}.`);
  return {
    columns: rest.filter(isUsed),
    targets: Int32Array.from(targets.filter(isUsed).flat()),
    count: expected.length,
    names: [...expected],
  };
}

export function findFeatures(
  records: Records,
  profile: Profile,
  rest: number[],
  options: OpenOptions,
  warnings: string[],
): Features {
  const expected = options.features;
  const groups = rest.map((j) => valueNames(records, profile, j));
  const isOneList = rest.length === 1 && profile.columns[rest[0]].listLength !== undefined;
  const hasNames = !isOneList && rest.some((j) => records.fields[j].name !== undefined);
  const names = groups.flat();
  const features: Features =
    hasNames && typeof expected === 'object'
      ? matchByName(groups, rest, expected, warnings)
      : {
          columns: rest,
          targets: Int32Array.from(names.keys()),
          count: names.length,
          names: hasNames ? names : undefined,
        };
  for (const j of features.columns) checkNumeric(records, profile.columns[j], j);
  const unnamed = hasNames ? features.columns.find((j) => records.fields[j].name === undefined) : undefined;
  if (unnamed !== undefined) {
    throw new InputError(
      `Column ${unnamed + 1} has no name. Name it, or set it aside with --id ${unnamed + 1} or --ignore ${unnamed + 1}.`,
    );
  }
  // Names that cannot be told apart now could not be matched later.
  if (hasNames && expected === undefined) names.forEach(columnFinder(names.map((name) => ({ name }))));
  const count = typeof expected === 'object' ? expected.length : (expected ?? features.count);
  if (features.count !== count) {
    throw new InputError(
      `It has ${counted(features.count, 'feature')}, but the model was trained on ${count}. ` +
        'Give the same columns as in training; set others aside with --label, --id or --ignore.',
    );
  }
  if (count === 0) {
    throw new InputError(
      `It has no features. ${describeColumns(records)} If they are split wrongly, give --delimiter.`,
    );
  }
  if (!hasNames && typeof expected === 'object') {
    warnings.push('Its features have no names, so they are taken to be in the same order as in training.');
  }
  const empty = features.columns.find((j) => filledCells(profile.columns[j]) === 0);
  if (empty !== undefined && !(options.missing === 'mean' && options.means)) {
    throw new InputError(
      `Every cell of ${describeColumn(records.fields, empty)} is missing. Leave it out with --ignore.`,
    );
  }
  return features;
}
