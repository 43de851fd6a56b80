import { InputError, quote } from '@mlrank/validate';
import { counted, listed, listedNames } from './messages.js';
import type { OpenOptions } from './options.js';
import { type ColumnProfile, filledCells, type Profile } from './profile.js';
import { columnFinder, describeCell, describeColumn, looksLikeId, type Records } from './records.js';
import { describeColumns, isTextColumn, type Roles } from './roles.js';

// Among numbers, fewer words than this, or a smaller share, are typing mistakes.
const [FEWEST_WORDS, LEAST_WORD_SHARE] = [3, 0.05];

const holdsWords = (column: ColumnProfile): boolean =>
  isTextColumn(column) || column.texts >= Math.max(FEWEST_WORDS, LEAST_WORD_SHARE * filledCells(column));

function checkNumeric(records: Records, column: ColumnProfile, index: number, takesText: boolean): void {
  const name = describeColumn(records.fields, index);
  const ignore = `--ignore ${records.fields[index].name === undefined ? index + 1 : quote(records.fields[index].name)}`;
  if (column.text) {
    const { text, position } = column.text;
    throw new InputError(
      isTextColumn(column)
        ? `There is text in ${name} (${quote(text)} at ${records.unit} ${position}), but features must be numbers here. ` +
            `Leave it out with ${ignore}, or name it with --label or --id.`
        : `${quote(text)} at ${describeCell(records, position, index)} is not a number. ` +
            `Correct it, empty the cell if the value is missing, or leave the column out with ${ignore}.` +
            (takesText ? ' If it holds categories, name it with --categories.' : ''),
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
  /** Those of the columns that are read as text. */
  readonly texts?: ReadonlySet<number>;
}

/** The names of the values in a column. */
export function valueNames(records: Records, profile: Profile, index: number): string[] {
  const name = records.fields[index].name ?? `V${index + 1}`;
  const { listLength } = profile.columns[index];
  return listLength === undefined ? [name] : Array.from({ length: listLength }, (_, i) => `${name}.${i + 1}`);
}

function warnOfUnused(names: string[], warnings: string[]): void {
  if (names.length > 0) warnings.push(`Left out what the model does not use: ${listed(names.map(quote), 5)}.`);
}

/** A list with as many items as are expected is the embedding, whatever stands beside it. */
function preferEmbedding(
  records: Records,
  profile: Profile,
  rest: number[],
  count: number,
  warnings: string[],
): number[] {
  const fitting = rest.filter((j) => profile.columns[j].listLength === count);
  if (fitting.length !== 1) return rest;
  warnOfUnused(
    rest.filter((j) => j !== fitting[0]).map((j) => records.fields[j].name ?? `V${j + 1}`),
    warnings,
  );
  return fitting;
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
  warnOfUnused(
    names.flatMap((group, i) => group.filter((_, k) => targets[i][k] < 0)),
    warnings,
  );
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
  { rest: free, categories }: Pick<Roles, 'rest' | 'categories'>,
  options: OpenOptions,
  warnings: string[],
): Features {
  const expected = options.features;
  const rest = typeof expected === 'number' ? preferEmbedding(records, profile, free, expected, warnings) : free;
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
  // Text beside an embedding describes the row, and would spoil the vector as a feature.
  const takesText =
    options.categories !== false && features.columns.every((j) => profile.columns[j].listLength === undefined);
  const texts = new Set(
    features.columns.filter(
      (j) =>
        profile.columns[j].listLength === undefined &&
        (categories.includes(j) || (takesText && holdsWords(profile.columns[j]))),
    ),
  );
  for (const j of features.columns) if (!texts.has(j)) checkNumeric(records, profile.columns[j], j, takesText);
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
      `It has ${counted(features.count, 'feature')}, but the model or corpus has ${count}. ` +
        'Give the same columns; set others aside with --label, --id or --ignore.',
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
  const idLike =
    expected === undefined ? features.columns.find((j) => looksLikeId(records.fields[j]) && !texts.has(j)) : undefined;
  if (idLike !== undefined) {
    const column = describeColumn(records.fields, idLike);
    warnings.push(`The features include ${column}. If it holds ids, set it aside with --id or --ignore.`);
  }
  const empty = features.columns.find((j) => filledCells(profile.columns[j]) === 0);
  if (empty !== undefined && (options.missing ?? 'keep') !== 'keep' && !(options.missing === 'mean' && options.means)) {
    throw new InputError(
      `Every cell of ${describeColumn(records.fields, empty)} is missing. Leave it out with --ignore.`,
    );
  }
  return { ...features, texts };
}
