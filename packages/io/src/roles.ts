import { InputError, quote } from '@mlrank/validate';
import { counted, listedNames } from './messages.js';
import type { ColumnChoice, OpenOptions } from './options.js';
import { type ColumnProfile, type Profile, realColumns } from './profile.js';
import { columnFinder, describeColumn, ID_NAMES, LABEL_NAMES, looksLikeId, nameKey, type Records } from './records.js';

/** Which columns are what, by index. */
export interface Roles {
  label?: number;
  id?: number;
  group?: number;
  /** Columns that were named as categories. */
  categories: number[];
  /** The label is a guess: the one text column. */
  isLabelGuessed: boolean;
  /** The id is a guess: the one column with a name such as sample_id. */
  isIdGuessed: boolean;
  /** Columns with no role yet, in the file's order. */
  rest: number[];
}

/** A column of numbers with a few words in it has typing mistakes, and is not a label. */
export const isTextColumn = (column: ColumnProfile): boolean => column.texts > 0 && column.texts >= column.numbers;

export function describeColumns(records: Records): string {
  if (records.variables?.length) return `Its variables are ${listedNames(records.variables)}.`;
  const names = records.fields.flatMap(({ name }) => name ?? []);
  if (names.length > 0) return `Its columns are ${listedNames(names)}.`;
  return `It has ${counted(records.fields.length, 'column')} without names, counted from 1.`;
}

const isNumber = (choice: ColumnChoice): boolean => /^\d+$/.test(String(choice));

export function findRoles(records: Records, profile: Profile, options: OpenOptions): Roles {
  const { fields } = records;
  const find = columnFinder(fields);
  const free = new Set(realColumns(records, profile));

  function chosen(choice: ColumnChoice, flag: string): number {
    const named = typeof choice === 'string' ? find(choice) : undefined;
    const index = named ?? (isNumber(choice) ? Number(choice) - 1 : -1);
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
  let group = options.group === undefined ? undefined : chosen(options.group, '--group');
  const categories = (options.categories || []).flatMap((choice) =>
    options.features === undefined
      ? chosen(choice, '--categories')
      : (find(String(choice)) ?? (isNumber(choice) ? Number(choice) - 1 : [])),
  );
  for (const choice of options.ignore?.filter(isColumn) ?? []) {
    // Expected features guard against a misspelt name, so one list can serve a corpus and its queries.
    const mayBeAbsent = options.features !== undefined && !isNumber(choice);
    take(mayBeAbsent ? find(String(choice)) : chosen(choice, '--ignore'));
  }
  // A model's feature keeps its role, even if it is called "class".
  const expected = Array.isArray(options.features) ? options.features.flatMap((name) => take(find(name)) ?? []) : [];
  label ??= takeNamed([options.defaultLabel]);
  id ??= takeNamed([options.defaultId]) ?? takeNamed(ID_NAMES);
  // The groups may be the ids.
  group ??= options.defaultGroup === undefined ? undefined : find(options.defaultGroup);
  take(group);
  const index = takeRole('index');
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
  const texts = (): number[] => [...free].filter((j) => isTextColumn(profile.columns[j]) && !categories.includes(j));
  const onlyText = (): number | undefined => (label === undefined && texts().length === 1 ? texts()[0] : undefined);
  const idLike = [...free].filter((j) => looksLikeId(fields[j]) && profile.columns[j].listLength === undefined);
  const isIdGuessed =
    id === undefined && options.labelCount === undefined && idLike.length === 1 && idLike[0] !== onlyText();
  id ??= isIdGuessed ? take(idLike[0]) : index;
  const isLabelGuessed = onlyText() !== undefined;
  label ??= take(onlyText());
  return {
    label,
    id,
    group,
    categories,
    isLabelGuessed,
    isIdGuessed,
    rest: [...free, ...expected].sort((a, b) => a - b),
  };
}

/** The column that says what a row is in words: the one with a name such as text, else the first with text. */
export function findTextColumn({ fields }: Records, { columns }: Profile, roles: Roles): number | undefined {
  const isFree = (j: number): boolean => j !== roles.id && (j !== roles.label || roles.isLabelGuessed);
  const texts = [...fields.keys()].filter((j) => isFree(j) && columns[j] && isTextColumn(columns[j]));
  return texts.find((j) => /text|query|question/i.test(fields[j].name ?? '')) ?? texts[0];
}

export function noLabelError(records: Records): InputError {
  return new InputError(
    `It has no ${records.variables ? 'variable named Y, label or class' : 'column named label or class, and no single text column'}. ${describeColumns(records)} ` +
      'Choose one with --label, or give the labels in a second file with --labels FILE.',
  );
}
