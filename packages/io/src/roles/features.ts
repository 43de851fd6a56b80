// Which values of a row are its features, and in what order.
import { InputError, quote } from '@mlrank/validate';
import { counted, listed, nameKey } from '@mlrank/validate/internal';
import type { BatchReader, Field } from '../batches/batch.js';
import { columnFinder, describeColumn, looksLikeId, matrixField } from '../batches/fields.js';
import { checkLimit } from '../limits.js';
import { listedNames } from '../messages.js';
import type { OpenOptions } from '../options.js';
import { type ColumnProfile, describeExample, filledCells, type Profile } from './profile.js';
import { describeColumns, isNumberList, isTextColumn, type Roles } from './roles.js';
import { checkWhole, findVector } from './vector.js';

export interface Features {
  /** The columns to read, in the file's order. A list of numbers gives several features. */
  readonly columns: readonly number[];
  /** For each value that those columns give, its place among the features, or −1. */
  readonly targets: readonly number[];
  readonly count: number;
  readonly names?: string[];
  /** Those of the columns that are read as text. */
  readonly texts: ReadonlySet<number>;
  /** The columns that stand beside a vector. */
  readonly beside: readonly number[];
}

type Chosen = Pick<Features, 'columns' | 'targets' | 'count' | 'names'>;

// Among numbers, fewer words than this, or a smaller share, are typing mistakes.
const [FEWEST_WORDS, LEAST_WORD_SHARE] = [3, 0.05];

const holdsWords = (column: ColumnProfile): boolean =>
  isTextColumn(column) || column.texts >= Math.max(FEWEST_WORDS, LEAST_WORD_SHARE * filledCells(column));
const isNamed = ({ name, firstName }: Field): boolean => (name ?? firstName) !== undefined;

function checkNumeric(reader: BatchReader, profile: Profile, index: number, takesText: boolean): void {
  const column = profile.columns[index];
  const { text, oddLength } = column;
  if (!text && !oddLength) return;
  checkWhole(reader, profile, index);
  const { name } = reader.fields[index];
  const where = describeColumn(reader.fields, index);
  const ignore = `--ignore ${name === undefined ? index + 1 : quote(name)}`;
  if (text && isTextColumn(column)) {
    throw new InputError(
      `There is text in ${where} (${quote(text.text)} at ${text.place}), but features must be numbers here. ` +
        `Leave it out with ${ignore}, or name it with --label or --id.`,
    );
  }
  if (text) {
    throw new InputError(
      `${describeExample(reader, text, index)} is not a number. ` +
        `Correct it, empty the cell if the value is missing, or leave the column out with ${ignore}.` +
        (takesText ? ' If it holds categories, name it with --categories.' : ''),
    );
  }
  throw new InputError(
    `There is ${oddLength?.text} at ${oddLength?.place}, ${where}, among lists of ${column.listLength}. ` +
      `Give every row a list of the same length, or leave the column out with ${ignore}.`,
  );
}

/** The names of the values in a column. */
export function valueNames({ fields }: BatchReader, { columns }: Profile, index: number): string[] {
  const field = fields[index];
  const name = field.name ?? `V${index + 1}`;
  if (field.role === 'matrix')
    return Array.from({ length: field.width ?? 0 }, (_, i) => matrixField(field, i).name ?? `V${i + 1}`);
  if (!isNumberList(columns[index])) return [name];
  checkLimit('columns', columns[index].listLength ?? 0);
  return Array.from({ length: columns[index].listLength ?? 0 }, (_, i) => `${name}.${i + 1}`);
}

function matchByName(
  names: string[][],
  rest: readonly number[],
  expected: readonly string[],
  warnings: string[],
): Chosen {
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
    targets: targets.filter(isUsed).flat(),
    count: expected.length,
    names: [...expected],
  };
}

/** A model whose features have names finds them by name, wherever the table has any of them. */
function hasExpectedNames(
  reader: BatchReader,
  profile: Profile,
  rest: readonly number[],
  { features }: OpenOptions,
): boolean {
  if (typeof features !== 'object') return false;
  const wanted = new Set(features.map(nameKey));
  return rest.some(
    (j) => isNamed(reader.fields[j]) && valueNames(reader, profile, j).some((name) => wanted.has(nameKey(name))),
  );
}

function withoutOldIndex(
  { fields }: BatchReader,
  { columns }: Profile,
  { rest, categories }: Roles,
  options: OpenOptions,
  warnings: string[],
): number[] {
  const mayBeLeftOut = typeof options.features !== 'object' && rest.length > 1 && rest.length !== options.features;
  const old = rest.filter((j) => mayBeLeftOut && columns[j].isOldIndex && !categories.includes(j));
  for (const j of old)
    warnings.push(
      `Left out ${describeColumn(fields, j)}, which numbers the rows. Name it with --id, or rename it if it is a feature.`,
    );
  return rest.filter((j) => !old.includes(j));
}

function chooseValues(
  reader: BatchReader,
  profile: Profile,
  columns: number[],
  options: OpenOptions,
  warnings: string[],
): Chosen {
  const { fields } = reader;
  const expected = options.features;
  const groups = columns.map((j) => valueNames(reader, profile, j));
  const isOneList =
    columns.length === 1 && isNumberList(profile.columns[columns[0]]) && fields[columns[0]].role !== 'matrix';
  const hasNames = !isOneList && columns.some((j) => isNamed(fields[j]));
  const names = groups.flat();
  const chosen =
    hasNames && typeof expected === 'object'
      ? matchByName(groups, columns, expected, warnings)
      : { columns, targets: [...names.keys()], count: names.length, names: hasNames ? names : undefined };
  if (!hasNames && typeof expected === 'object')
    warnings.push('Its features have no names, so they are taken to be in the same order as in training.');
  return chosen;
}

function checkChosen(
  reader: BatchReader,
  profile: Profile,
  { columns, count, names }: Chosen,
  options: OpenOptions,
): void {
  const { features: expected, missing = 'keep', means } = options;
  const unnamed = names && columns.find((j) => !isNamed(reader.fields[j]));
  if (unnamed !== undefined) {
    throw new InputError(
      `Column ${unnamed + 1} has no name. Name it, or set it aside with --id ${unnamed + 1} or --ignore ${unnamed + 1}.`,
    );
  }
  // Names that cannot be told apart now could not be matched later.
  if (expected === undefined) names?.forEach(columnFinder(names.map((name) => ({ name }))));
  const wanted = typeof expected === 'object' ? expected.length : (expected ?? count);
  if (count !== wanted) {
    throw new InputError(
      `It has ${counted(count, 'feature')}, but the model or corpus has ${wanted}. ` +
        'Give the same columns; set others aside with --label, --id or --ignore.',
    );
  }
  if (count === 0)
    throw new InputError(
      `It has no features. ${describeColumns(reader)}${reader.delimiter ? ' If they are split wrongly, give --delimiter.' : ''}`,
    );
  checkLimit('columns', count);
  if (means && means.length !== count)
    throw new InputError(`It has ${counted(count, 'feature')}, but means has ${means.length} values.`);
  const empty = columns.find((j) => filledCells(profile.columns[j]) === 0);
  if (empty !== undefined && missing !== 'keep' && !(missing === 'mean' && means))
    throw new InputError(
      `Every cell of ${describeColumn(reader.fields, empty)} is missing. Leave it out with --ignore.`,
    );
}

export function findFeatures(
  reader: BatchReader,
  profile: Profile,
  roles: Roles,
  options: OpenOptions,
  warnings: string[],
): Features {
  const { rest, categories } = roles;
  const isByName = hasExpectedNames(reader, profile, rest, options);
  const vector = isByName ? undefined : findVector(reader, profile, roles, options, warnings);
  const chosen = chooseValues(
    reader,
    profile,
    vector ?? withoutOldIndex(reader, profile, roles, options, warnings),
    options,
    warnings,
  );
  // Text among the numbers of an embedding would spoil the vector.
  const takesText = options.categories !== false && !chosen.columns.some((j) => isNumberList(profile.columns[j]));
  const isText = (j: number): boolean =>
    !isNumberList(profile.columns[j]) && (categories.includes(j) || (takesText && holdsWords(profile.columns[j])));
  const texts = new Set(chosen.columns.filter(isText));
  for (const j of chosen.columns) if (!texts.has(j)) checkNumeric(reader, profile, j, takesText);
  checkChosen(reader, profile, chosen, options);
  const idLike = chosen.columns.find((j) => looksLikeId(reader.fields[j]) && !texts.has(j));
  if (idLike !== undefined && options.features === undefined) {
    const column = describeColumn(reader.fields, idLike);
    warnings.push(`The features include ${column}. If it holds ids, set it aside with --id or --ignore.`);
  }
  const own = new Set(vector);
  return { ...chosen, texts, beside: vector ? rest.filter((j) => !own.has(j)) : [] };
}
