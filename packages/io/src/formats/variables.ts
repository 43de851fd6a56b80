import { InputError, quote } from '@mlrank/validate';
import type { Cell, Scalar } from '../cells.js';
import { checkLimit } from '../limits.js';
import { toFeatureRows } from '../matrix.js';
import { counted, listed } from '../messages.js';
import type { OpenOptions } from '../options.js';
import { type Field, LABEL_NAMES, type Records, type RelevanceLists, type RowVisitor } from '../records.js';
import { type NdArray, sizeOf, type Variables } from './ndarray.js';

/** A .npy, .npz or .mat file. */
export interface ArrayFile {
  readonly variables: Variables;
  readonly isMatlab: boolean;
}

/** The variables that hold the labels and the ids. */
interface Companions {
  readonly label?: string;
  readonly id?: string;
}

const isVector = ({ shape }: NdArray): boolean => shape.filter((length) => length !== 1).length <= 1;
const subject = (name: string): string => (name === '' ? 'Its array' : `The variable ${quote(name)}`);
export const describeShape = ({ shape }: NdArray): string => shape.join(' × ') || 'a single value';

function describeVariables({ variables }: ArrayFile): string {
  const items = [...variables].map(
    ([name, array]) => quote(name) + (typeof array === 'string' ? '' : ` (${describeShape(array)})`),
  );
  return `Its variables are ${listed(items) || 'none'}.`;
}

function getArray(file: ArrayFile, name: string): NdArray {
  const array = file.variables.get(name);
  if (array === undefined) throw new InputError(`It has no variable ${quote(name)}. ${describeVariables(file)}`);
  if (typeof array === 'string') throw new InputError(`${subject(name)} ${array}`);
  if (array.values.length === 0) throw new InputError(`${subject(name)} is empty. Check that it is the right one.`);
  return array;
}

function firstNamed({ variables }: ArrayFile, wanted: readonly string[]): string | undefined {
  const names = [...variables.keys()];
  return wanted.flatMap((name) =>
    variables.has(name) ? name : names.filter((own) => own.toLowerCase() === name.toLowerCase()),
  )[0];
}

/** The array with the features or kernels: the one asked for, one with a usual name, or the only matrix. */
export function mainArray(
  file: ArrayFile,
  variable: string | undefined,
  usualNames: readonly string[],
): [string, NdArray] {
  const all = [...file.variables];
  const matrices = all.filter(([, array]) => typeof array !== 'string' && array.kind === 'number' && !isVector(array));
  const candidates = all.length === 1 ? all : matrices;
  const name = file.variables.has('')
    ? ''
    : (variable ?? firstNamed(file, usualNames) ?? (candidates.length === 1 ? candidates[0][0] : undefined));
  if (name === undefined)
    throw new InputError(`It is not clear which variable to read. ${describeVariables(file)} Choose with --variable.`);
  const array = getArray(file, name);
  if (array.kind !== 'number')
    throw new InputError(
      `${subject(name)} does not hold numbers. Save it as an array of numbers, or choose another with --variable.`,
    );
  return [name, array];
}

/** Ytest goes with Xtest or Ktest; plain Y goes only with a matrix whose name does not say that it is a part. */
export function findCompanions(file: ArrayFile, main: string | undefined, options: OpenOptions): Companions {
  const suffix = /^[XK](.*)$/i.exec(main ?? '')?.[1] ?? '';
  const find = (
    choice: string | number | undefined,
    fallback: string | undefined,
    stems: readonly string[],
  ): string | undefined => {
    if (typeof choice === 'number' || /^\d+$/.test(choice ?? '')) return undefined;
    if (choice !== undefined) return firstNamed(file, [choice]) ?? choice;
    const usual = [
      ...stems.map((stem) => stem + suffix),
      ...(/test|val/i.test(main ?? '') ? [] : [fallback ?? [], stems].flat()),
    ];
    const name = firstNamed(file, usual);
    return name === main || options.ignore?.includes(name as string) ? undefined : name;
  };
  const label = find(options.label, options.defaultLabel, ['Y', ...LABEL_NAMES]);
  // Labels that are not wanted still show which way round the matrix is.
  const array = label === undefined ? undefined : file.variables.get(label);
  const isReadable = typeof array === 'object' && (isVector(array) || isIndexLists(array));
  return {
    label: options.labels === 'none' && !isReadable ? undefined : label,
    id: find(options.id, options.defaultId, ['id', 'ids']),
  };
}

const isIndexLists = ({ kind, values }: NdArray): boolean =>
  kind === 'cell' && (values as NdArray[]).every((cell) => cell.kind === 'number');

function exampleCount(array: NdArray): number {
  return isVector(array) ? sizeOf(array.shape) : array.shape[0];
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

function scalarsOf(name: string, array: NdArray): ArrayLike<Scalar> {
  const cells = array.kind === 'cell' ? (array.values as NdArray[]) : [];
  if (!isVector(array) || cells.some((cell) => cell.kind === 'cell' || cell.values.length > 1)) {
    throw new InputError(
      `${subject(name)} (${describeShape(array)}) must have one value for each example. Save it as a vector.`,
    );
  }
  return (array.kind === 'cell' ? cells.map((cell) => cell.values[0]) : array.values) as ArrayLike<Scalar>;
}

/** Rows of `width` numbers, followed by the label and the id of each. */
export function exampleRecords(
  file: ArrayFile,
  companions: Companions,
  matrix: { count: number; width: number; values: NdArray['values']; steps: readonly number[] },
): Records {
  const { count, width, values, steps } = matrix;
  checkLimit('rows', count);
  checkLimit('columns', width);
  const fields: Field[] = Array.from({ length: width }, () => ({ isFloat32: values instanceof Float32Array }));
  const extras: ArrayLike<Scalar>[] = [];
  let relevance: RelevanceLists | undefined;
  for (const role of ['label', 'id'] as const) {
    const name = companions[role];
    if (name === undefined) continue;
    const array = getArray(file, name);
    if (exampleCount(array) !== count) {
      throw new InputError(
        `${subject(name)} is ${describeShape(array)}, but there are ${counted(count, 'example')}. Choose the one that goes with them with --${role}.`,
      );
    }
    if (role === 'label' && isIndexLists(array)) relevance = relevanceOf(name, array);
    else {
      extras.push(scalarsOf(name, array));
      fields.push({ role, name: name || undefined });
    }
  }
  return {
    unit: 'example',
    fields,
    relevance,
    variables: [...file.variables.keys()].filter(Boolean),
    // Integers too long for a float are a plain list of texts.
    matrix: Array.isArray(values) ? undefined : toFeatureRows(values as ArrayLike<number>, count, width, steps),
    async scan(visit: RowVisitor, skipsMatrix = false): Promise<void> {
      const cells: Cell[] = fields.map(() => null);
      for (let i = 0; i < count; i++) {
        if (!skipsMatrix) for (let j = 0; j < width; j++) cells[j] = values[i * steps[0] + j * steps[1]] as Scalar;
        for (let j = 0; j < extras.length; j++) cells[width + j] = extras[j][i];
        visit(cells, i + 1);
      }
    },
  };
}

function labelRecords(file: ArrayFile, options: OpenOptions): Records {
  const { label = file.variables.size === 1 ? [...file.variables.keys()][0] : undefined, id } = findCompanions(
    file,
    undefined,
    options,
  );
  if (label === undefined)
    throw new InputError(
      `It is not clear which variable has the labels. ${describeVariables(file)} Choose with --label.`,
    );
  return exampleRecords(
    file,
    { label, id },
    { count: exampleCount(getArray(file, label)), width: 0, values: [], steps: [] },
  );
}

/** MATLAB's examples are columns, unless the labels, the ids or the model's features fit only the other way. */
function hasExamplesInColumns(
  file: ArrayFile,
  [rows, columns]: readonly number[],
  companions: Companions,
  options: OpenOptions,
): boolean {
  const companion = companions.label ?? companions.id;
  if (companion !== undefined) return rows === columns || exampleCount(getArray(file, companion)) !== rows;
  const features = typeof options.features === 'object' ? options.features.length : options.features;
  return rows === columns || features !== columns;
}

export function arrayRecords(file: ArrayFile, options: OpenOptions, warnings: string[]): Records {
  if (options.labelCount !== undefined) return labelRecords(file, options);
  const [name, array] = mainArray(file, options.variable, ['X']);
  if (array.shape.length !== 2) {
    const cure = array.shape.length > 2 ? 'Read it as precomputed kernels, or flatten each example' : 'Reshape it';
    throw new InputError(`${subject(name)} is ${describeShape(array)}, but features need two dimensions. ${cure}.`);
  }
  const companions = findCompanions(file, name, options);
  const inColumns = file.isMatlab && hasExamplesInColumns(file, array.shape, companions, options);
  const [count, width] = inColumns ? array.shape.toReversed() : array.shape;
  if (file.isMatlab && (!inColumns || (!companions.label && options.features === undefined))) {
    warnings.push(`Read ${quote(name)} as ${counted(count, 'example')}, one in each ${inColumns ? 'column' : 'row'}.`);
  }
  const steps = inColumns ? array.strides.toReversed() : array.strides;
  return exampleRecords(file, companions, { count, width, values: array.values, steps });
}
