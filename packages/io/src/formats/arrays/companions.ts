// The variables of a file of arrays that go with its matrix: labels, ids, and others with a value for each example.
import { InputError } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import type { Field, RelevanceLists, Scalar } from '../../batches/batch.js';
import { ID_NAMES, LABEL_NAMES } from '../../batches/fields.js';
import type { ColumnChoice, OpenOptions } from '../../options.js';
import { describeShape, exampleCount, firstNamed, getVariable, isVector, loadArray, subject } from './lookup.js';
import type { ArrayFile, NdArray } from './ndarray.js';

/** The names of the variables that hold the labels and the ids. */
export interface Companions {
  readonly label?: string;
  readonly id?: string;
}

export interface Extras {
  readonly fields: Field[];
  readonly values: ArrayLike<Scalar>[];
  relevance?: RelevanceLists;
}

const isIndexLists = ({ kind, values }: NdArray): boolean =>
  kind === 'cell' && (values as NdArray[]).every((cell) => cell.kind === 'number');

/** Ytest goes with Xtest or Ktest; plain Y goes only with a matrix whose name does not say that it is a part. */
export async function findCompanions(
  file: ArrayFile,
  main: string | undefined,
  options: OpenOptions,
): Promise<Companions> {
  const suffix = /^[XK](.*)$/i.exec(main ?? '')?.[1] ?? '';
  function find(
    choice: ColumnChoice | undefined,
    fallback: string | undefined,
    stems: readonly string[],
  ): string | undefined {
    if (typeof choice === 'number' || /^\d+$/.test(choice ?? '')) return undefined;
    if (choice !== undefined) return firstNamed(file, [choice]) ?? choice;
    const usual = [
      ...stems.map((stem) => stem + suffix),
      ...(/test|val/i.test(main ?? '') ? [] : [fallback ?? [], stems].flat()),
    ];
    const name = firstNamed(file, usual);
    return name === main || options.ignore?.includes(name as string) ? undefined : name;
  }
  const label = find(options.label, options.defaultLabel, ['Y', ...LABEL_NAMES]);
  const id = find(options.id, options.defaultId, ID_NAMES);
  if (label === undefined || options.labels !== 'none') return { label, id };
  // Labels that are not wanted still show which way round the matrix is.
  const variable = file.variables.get(label);
  const array =
    typeof variable === 'object' && (isVector(variable) || variable.kind === 'cell') && (await variable.load());
  return { label: typeof array === 'object' && (isVector(array) || isIndexLists(array)) ? label : undefined, id };
}

function relevanceOf(name: string, array: NdArray): RelevanceLists {
  const count = exampleCount(array);
  const sides = array.values.length / count;
  if (sides > 2)
    throw new InputError(
      `${subject(name)} is ${describeShape(array)}, but must be n × 2: relevant and irrelevant indices.`,
    );
  const indices = (query: number, side: number): number[] =>
    Array.from((array.values[query + side * count] as NdArray).values as ArrayLike<number>, (index) => {
      if (Number.isInteger(index) && index >= 1) return index - 1;
      throw new InputError(
        `${subject(name)} has ${index} in cell {${query + 1},${side + 1}}. Indices must be whole numbers from 1.`,
      );
    });
  const lists = (side: number): number[][] => Array.from({ length: count }, (_, query) => indices(query, side));
  return { relevant: lists(0), ...(sides === 2 && { irrelevant: lists(1) }) };
}

const holdsScalars = (array: NdArray): boolean =>
  isVector(array) &&
  (array.kind !== 'cell' ||
    (array.values as NdArray[]).every((cell) => cell.kind !== 'cell' && cell.values.length <= 1));

function scalarsOf(name: string, array: NdArray): ArrayLike<Scalar> {
  const cells = array.kind === 'cell' ? (array.values as NdArray[]) : [];
  if (!holdsScalars(array)) {
    throw new InputError(
      `${subject(name)} (${describeShape(array)}) must have one value for each example. Save it as a vector.`,
    );
  }
  return (array.kind === 'cell' ? cells.map((cell) => cell.values[0]) : array.values) as ArrayLike<Scalar>;
}

/** The labels and ids of `count` examples, and the other variables if the options have a use for them. */
export async function loadExtras(
  file: ArrayFile,
  { main, ...companions }: Companions & { main?: string },
  count: number,
  options: OpenOptions,
): Promise<Extras> {
  const extras: Extras = { fields: [], values: [] };
  for (const role of ['label', 'id'] as const) {
    const name = companions[role];
    if (name === undefined) continue;
    const variable = getVariable(file, name);
    if (exampleCount(variable) !== count) {
      throw new InputError(
        `${subject(name)} is ${describeShape(variable)}, but there are ${counted(count, 'example')}. Choose the one that goes with them with --${role}.`,
      );
    }
    const array = await loadArray(name, variable);
    if (role === 'label' && isIndexLists(array)) extras.relevance = relevanceOf(name, array);
    else {
      extras.values.push(scalarsOf(name, array));
      extras.fields.push({ role, name: name || undefined, isInteger: variable.type === 'integer' });
    }
  }
  if (!(options.metadata || options.texts || options.group || options.defaultGroup)) return extras;
  for (const [name, variable] of file.variables) {
    if (typeof variable === 'string' || !isVector(variable) || exampleCount(variable) !== count) continue;
    const isTaken = [main, companions.label, companions.id, ...(options.ignore ?? [])].includes(name);
    const array = !isTaken && (await variable.load());
    if (typeof array !== 'object' || !holdsScalars(array)) continue;
    const values = scalarsOf(name, array);
    extras.values.push(variable.type === 'boolean' ? Array.from(values, Boolean) : values);
    extras.fields.push({ role: 'metadata', name });
  }
  return extras;
}
