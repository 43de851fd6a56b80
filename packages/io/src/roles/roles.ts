// Which column is the label, the id, the group or the text. This is decided here alone, for every format.
import { InputError, quote } from '@mlrank/validate';
import { counted, nameKey } from '@mlrank/validate/internal';
import type { BatchReader, Field } from '../batches/batch.js';
import { columnFinder, describeColumn, ID_NAMES, LABEL_NAMES, looksLikeId } from '../batches/fields.js';
import { listedNames } from '../messages.js';
import type { ColumnChoice, OpenOptions } from '../options.js';
import { type ColumnProfile, type Profile, realColumns } from './profile.js';

/** Which columns are what, by index. */
export interface Roles {
  label?: number;
  id?: number;
  group?: number;
  /** LETOR's qid. */
  query?: number;
  /** What says in words what a row is, if that was asked for. */
  text?: number;
  /** The column that was named as the vector. */
  vector?: number;
  /** Columns that were named as categories. */
  categories: number[];
  /** The label is a guess: the one text column. */
  isLabelGuessed: boolean;
  /** The id is a guess: the one column with a name such as sample_id. */
  isIdGuessed: boolean;
  /** Columns with no role yet, in the file's order. */
  rest: number[];
}

export const TEXT_NAME = /(?:^|\.)(?:text|documents?|(?:page_?)?content|body|passage|sentence|chunk|title)$/i;

/** A column of numbers with a few words in it has typing mistakes, and is not a label. */
export const isTextColumn = (column: ColumnProfile): boolean => column.texts > 0 && column.texts >= column.numbers;
export const isNumberList = (column: ColumnProfile): boolean => Boolean(column.listLength) && !isTextColumn(column);
export const isColumnNumber = (choice: ColumnChoice): boolean => /^\d+$/.test(String(choice));

export function describeColumns({ fields, variables }: BatchReader): string {
  if (variables?.length) return `Its variables are ${listedNames(variables)}.`;
  const names = fields.flatMap(({ name }) => name ?? []);
  if (names.length > 0) return `Its columns are ${listedNames(names)}.`;
  const count = fields.reduce((sum, { width = 1 }) => sum + width, 0);
  return `It has ${counted(count, 'column')} without names, counted from 1.`;
}

/** The columns that have no role yet. */
class FreeColumns {
  readonly indices: Set<number>;
  readonly find: (name: string) => number | undefined;
  private readonly fields: readonly Field[];

  constructor(
    private readonly reader: BatchReader,
    profile: Profile,
  ) {
    this.fields = reader.fields;
    this.find = columnFinder(reader.fields);
    this.indices = new Set(realColumns(reader, profile).filter((j) => reader.fields[j].role !== 'metadata'));
  }

  where(isWanted: (index: number) => boolean): number[] {
    return [...this.indices].filter(isWanted);
  }

  /** The column that a flag names. */
  chosen(choice: ColumnChoice, flag: string): number {
    const named = typeof choice === 'string' ? this.find(choice) : undefined;
    const index = named ?? (isColumnNumber(choice) ? Number(choice) - 1 : -1);
    if (this.fields[index]) return index;
    throw new InputError(`It has no column ${quote(String(choice))} for ${flag}. ${describeColumns(this.reader)}`);
  }

  take(index: number | undefined): number | undefined {
    return index !== undefined && this.indices.delete(index) ? index : undefined;
  }

  takeRole(role: Field['role']): number | undefined {
    return this.take(this.where((j) => this.fields[j].role === role)[0]);
  }

  named(names: readonly (string | undefined)[]): number[] {
    return names
      .flatMap((name) => (name === undefined ? [] : (this.find(name) ?? [])))
      .filter((j) => this.indices.has(j));
  }

  /** Those within an object, by the last part of their names: metadata.label is a label. */
  endingIn(names: readonly string[]): number[] {
    return this.where((j) => names.includes(nameKey(this.fields[j].path?.at(-1) ?? '')));
  }

  /** The name of an object covers its fields. */
  ignore(choice: ColumnChoice, mayBeAbsent: boolean): void {
    const prefix = `${nameKey(String(choice))}.`;
    const inner = [...this.fields.keys()].filter(
      (j) => this.fields[j].path && nameKey(this.fields[j].name ?? '').startsWith(prefix),
    );
    for (const j of inner) this.take(j);
    const isOptional = (mayBeAbsent && !isColumnNumber(choice)) || inner.length > 0;
    this.take(isOptional ? this.find(String(choice)) : this.chosen(choice, '--ignore'));
  }
}

function usualLabel(free: FreeColumns, fields: readonly Field[], hasVector: boolean): number | undefined {
  const [one, other] = free.named(LABEL_NAMES);
  if (other !== undefined) {
    const both = `${describeColumn(fields, one)} and ${describeColumn(fields, other)}`;
    throw new InputError(
      `Both ${both} could be the label. Choose with --label, and leave the other out with --ignore.`,
    );
  }
  const inner = hasVector ? free.endingIn(LABEL_NAMES) : [];
  return one ?? (inner.length === 1 ? inner[0] : undefined);
}

/** In a batch job's results, id is the service's own name for the request, and custom_id is the user's. */
const idNames = (fields: readonly Field[]): readonly string[] =>
  fields.some(({ path }) => path?.[0] === 'response') ? ['custom_id', ...ID_NAMES] : ID_NAMES;

/** The column that says what a row is in words: the one with a name such as text, else the first with text. */
function findText(
  fields: readonly Field[],
  { columns }: Profile,
  taken: readonly (number | undefined)[],
): number | undefined {
  const texts = [...columns.keys()].filter((j) => !taken.includes(j) && isTextColumn(columns[j]));
  return texts.find((j) => /text|query|question/i.test(fields[j].name ?? '')) ?? texts[0];
}

/** The roles that the options or the format state. */
function statedRoles(
  free: FreeColumns,
  reader: BatchReader,
  options: OpenOptions,
): Pick<Roles, 'label' | 'id' | 'group' | 'query' | 'vector' | 'categories'> {
  // A variable is not a column if it holds relevance lists, or if it is not wanted.
  const isColumn = (choice: ColumnChoice | false | undefined): choice is ColumnChoice =>
    Boolean(choice) && !reader.variables?.some((name) => nameKey(name) === nameKey(String(choice)));
  // Expected features guard against a misspelt name, so one set of flags can serve a corpus and its queries.
  const mayBeAbsent = options.features !== undefined;
  const ifPresent = (choice: ColumnChoice, flag: string): number | undefined =>
    mayBeAbsent
      ? (free.find(String(choice)) ?? (isColumnNumber(choice) ? Number(choice) - 1 : undefined))
      : free.chosen(choice, flag);
  const label = isColumn(options.label) ? free.chosen(options.label, '--label') : free.takeRole('label');
  const id = isColumn(options.id) ? free.chosen(options.id, '--id') : free.takeRole('id');
  const group = options.group === undefined ? undefined : free.chosen(options.group, '--group');
  const vector = isColumn(options.vector) ? ifPresent(options.vector, '--vector') : undefined;
  for (const j of [label, id]) free.take(j);
  const categories = (options.categories || []).flatMap((choice) => ifPresent(choice, '--categories') ?? []);
  if (options.categories !== false) categories.push(...free.where((j) => reader.fields[j].isCategory === true));
  for (const choice of options.ignore?.filter(isColumn) ?? []) free.ignore(choice, mayBeAbsent);
  return { label, id, group, query: free.takeRole('query'), vector: free.take(vector), categories };
}

export function findRoles(reader: BatchReader, profile: Profile, options: OpenOptions): Roles {
  const { fields } = reader;
  const { columns } = profile;
  const free = new FreeColumns(reader, profile);
  const stated = statedRoles(free, reader, options);
  const { vector, categories } = stated;
  // A model's feature keeps its role, even if it is called "class".
  const expected = Array.isArray(options.features)
    ? options.features.flatMap((name) => free.take(free.find(name)) ?? [])
    : [];
  const isSingle = (j: number): boolean => columns[j].listLength === undefined;
  let label = stated.label ?? free.take(free.named([options.defaultLabel])[0]);
  let id = stated.id ?? free.take(free.named([options.defaultId, ...idNames(fields)]).find(isSingle));
  // The groups may be the ids.
  const group = stated.group ?? (options.defaultGroup === undefined ? undefined : free.find(options.defaultGroup));
  free.take(group);
  const index = free.takeRole('index');
  const hasVector = vector !== undefined || free.where((j) => isNumberList(columns[j])).length > 0;
  label ??= free.take(usualLabel(free, fields, hasVector));
  for (const j of free.where((j) => (fields[j].role ?? 'matrix') !== 'matrix')) free.take(j);

  // Beside a vector, a document's own words are no label, nor is what a service repeats in every row.
  const isRepeated = ({ isConstant, text }: ColumnProfile): boolean =>
    isConstant && (profile.rows > 1 || fields.some(({ name }) => name === text?.text));
  const describes = (j: number): boolean =>
    hasVector && (isRepeated(columns[j]) || (id !== undefined && TEXT_NAME.test(fields[j].name ?? '')));
  const texts = (): number[] => free.where((j) => isTextColumn(columns[j]) && !categories.includes(j));
  const onlyText = (): number | undefined =>
    label === undefined && texts().length === 1 ? texts().find((j) => !describes(j)) : undefined;
  const idLike = free.where((j) => looksLikeId(fields[j]) && isSingle(j));
  const mayGuessId = id === undefined && (!options.isSideFile || options.labels === 'none');
  const isIdGuessed = mayGuessId && idLike.length === 1 && idLike[0] !== onlyText();
  id ??= isIdGuessed ? free.take(idLike[0]) : index;
  const isLabelGuessed = onlyText() !== undefined;
  label ??= free.take(onlyText());
  const text = options.texts ? findText(fields, profile, [id, isLabelGuessed ? undefined : label]) : undefined;
  const rest = [...free.indices, ...expected, ...(vector === undefined ? [] : [vector])].sort((a, b) => a - b);
  return { ...stated, label, id, group, text, isLabelGuessed, isIdGuessed, rest };
}

export function noLabelError(reader: BatchReader): InputError {
  return new InputError(
    `It has no ${reader.variables ? 'variable named Y, label or class' : 'column named label or class, and no single text column'}. ${describeColumns(reader)} ` +
      'Choose one with --label, or give the labels in a second file with --labels FILE.',
  );
}
