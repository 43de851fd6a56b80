// Where a table has a vector, it alone is the features, and the columns beside it describe the row.
import { InputError, quote } from '@mlrank/validate';
import { listed } from '@mlrank/validate/internal';
import type { BatchReader } from '../batches/batch.js';
import { NESTED } from '../batches/cells.js';
import { describeColumn } from '../batches/fields.js';
import { isCutShort } from '../batches/lists.js';
import type { OpenOptions } from '../options.js';
import { describeExample, filledCells, type Profile } from './profile.js';
import { isNumberList, isTextColumn, type Roles, TEXT_NAME } from './roles.js';

const VECTOR_NAME = /(?:^|[._ ])(?:emb|embeddings?|vec|vectors?)(?:$|[._ ])|(?:^|\.)(?:values|features)$/i;

/** Refuses a column that was meant to hold vectors, but whose cells cannot be read as such. */
export function checkWhole(reader: BatchReader, { columns }: Profile, index: number): void {
  const { text } = columns[index];
  const name = quote(reader.fields[index].name ?? String(index + 1));
  if (filledCells(columns[index]) === 0 && /\b(?:embeddings?|vectors?|values)"$/i.test(name)) {
    throw new InputError(
      `The column ${name} has no vectors: every cell is empty. Export it again with them, or give --ignore ${name} to use the other columns.`,
    );
  }
  if (!text) return;
  const place = `${text.place}, ${describeColumn(reader.fields, index)}`;
  if (isCutShort(text.text)) {
    throw new InputError(
      `The vector at ${place} was cut short at "..." when it was saved, so most of its numbers are lost. ` +
        'Save the table as Parquet, or turn each array into a list with .tolist() before writing it.',
    );
  }
  if (text.text === NESTED) {
    throw new InputError(
      `There are lists or objects inside the list at ${place}. If they are the rows of a JSON file, give --records ${name}. ` +
        `Otherwise save one flat list for each row, or leave the column out with --ignore ${name}.`,
    );
  }
  const isNamed = /embedding|vector/i.test(name) && text.text.length > 60;
  if (!isNamed && !/^\s*[[{]\s*-?\d*\.\d+(?:e[-+]?\d+)?(?:[,;\s]+-?[\d.]+(?:e[-+]?\d+)?){2}/i.test(text.text)) return;
  throw new InputError(
    `${describeExample(reader, text, index)} is not a whole list of numbers. Write it as [0.1, 0.2], or leave the column out with --ignore ${name}.`,
  );
}

/** The columns z1, z2 and so on, which transform writes. */
function writtenVector({ fields }: BatchReader, rest: readonly number[]): number[] {
  const start = fields.findIndex(({ name }) => name === 'z1');
  return start < 0 || start > 2 ? [] : rest.filter((j) => fields[j].name === `z${j - start + 1}`);
}

/** Of several lists, the vector is the one that fits the model, has one length throughout, or has a usual name. */
function likeliest(reader: BatchReader, { columns }: Profile, lists: number[], width: number | undefined): number[] {
  const tests = [
    (j: number): boolean => columns[j].listLength === width,
    // A hybrid index keeps a sparse vector's values beside the dense one.
    (j: number): boolean => !/sparse/i.test(reader.fields[j].name ?? ''),
    (j: number): boolean => VECTOR_NAME.test(reader.fields[j].name ?? ''),
    (j: number): boolean => !columns[j].oddLength,
  ];
  return tests.reduce((left, fits) => (left.some(fits) ? left.filter(fits) : left), lists);
}

/** The columns of the vector, or undefined if the table has none, and so all its free columns are features. */
export function findVector(
  reader: BatchReader,
  profile: Profile,
  roles: Roles,
  options: OpenOptions,
  warnings: string[],
): number[] | undefined {
  const { fields } = reader;
  const { columns } = profile;
  const { rest, vector, label, isLabelGuessed } = roles;
  if (vector !== undefined) {
    checkWhole(reader, profile, vector);
    if (isNumberList(columns[vector])) return [vector];
    throw new InputError(
      `--vector needs a column of lists of numbers, but ${describeColumn(fields, vector)} is not one.`,
    );
  }
  const width = typeof options.features === 'object' ? options.features.length : options.features;
  const lists = rest.filter((j) => isNumberList(columns[j]));
  if (lists.length === 0 && typeof options.features !== 'object')
    for (const j of isLabelGuessed ? [...rest, label as number] : rest) checkWhole(reader, profile, j);
  if (options.vector === false) return undefined;
  const widthOf = (indices: readonly number[]): number =>
    indices.reduce((sum, j) => sum + (columns[j].listLength ?? 1), 0);
  const found = lists.length > 0 ? likeliest(reader, profile, lists, width) : writtenVector(reader, rest);
  // A model may have been trained on a list together with other columns.
  if (found.length === 0 || (width !== undefined && widthOf(found) !== width && widthOf(rest) === width))
    return undefined;
  const names = (indices: readonly number[]): string =>
    listed(
      indices.map((j) => quote(fields[j].name ?? `V${j + 1}`)),
      5,
    );
  if (lists.length === 0 && (found[0] !== rest[0] || ((label ?? -1) > found[0] && !isLabelGuessed))) {
    const others = rest.filter((j) => !found.includes(j));
    if (width === undefined && others.length > 0 && others.length <= 2 && (label ?? -1) < found[0])
      warnings.push(
        `The features include ${names(others)} beside z1. If transform wrote this file, give --label, --id or --ignore.`,
      );
    return widthOf(found) === width ? found : undefined;
  }
  if (lists.length > 1 && found.length > 1 && width === undefined)
    warnings.push(`Took ${names(found)} together as the vector. To take one, name it with --vector.`);
  const beside = rest.filter((j) => !found.includes(j) && filledCells(columns[j]) > 0);
  // Nobody expects a document's own words to be features beside its vector.
  if (beside.every((j) => isTextColumn(columns[j]) && TEXT_NAME.test(fields[j].name ?? ''))) return found;
  if (width !== undefined) warnings.push(`Left out of the features what the model does not use: ${names(beside)}.`);
  else {
    const taken = lists.length > 0 ? names(found) : `z1 to z${found.length}`;
    warnings.push(
      `Took ${taken} alone as the features, without ${names(beside)}. To use every column, give --no-vector.`,
    );
  }
  return found;
}
