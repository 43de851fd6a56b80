import { type DenseMatrix, type MatrixLike, toMatrix, transpose } from '@mlrank/linalg';
import { fromLists, type Label, listAt } from '@mlrank/relevance';
import { describeValue, InputError } from '@mlrank/validate';
import type { Dataset } from '../data.js';
import type { Examples } from '../model/rows.js';

/** d × n with one column for each example, or a list of m kernels, each K(:,:,i). */
export type MatlabData = MatrixLike | readonly MatrixLike[];

/** A list of indices from 1. MATLAB writes a list of one as a plain number. */
type Indices = ArrayLike<number> | number;

/** A label for each example, or for each a pair of its relevant and irrelevant indices. */
export type MatlabLabels = ArrayLike<Label> | readonly (readonly [relevant: Indices, irrelevant?: Indices])[];

/** Whether `value` is a list of matrices rather than one matrix. */
export function isStack(value: unknown): value is readonly MatrixLike[] {
  if (!Array.isArray(value) || typeof value[0] !== 'object' || value[0] === null) return false;
  return 'columns' in value[0] || typeof value[0][0] === 'object';
}

/** One matrix for each kernel, or one for the features, with a row for each example. */
export function readSlices(data: MatlabData, name: string): DenseMatrix[] {
  if (!isStack(data)) return [transpose(toMatrix(data, name))];
  return data.map((slice, index) => transpose(toMatrix(slice, `${name}(:,:,${index + 1})`)));
}

export function examplesOf(slices: DenseMatrix[], asKernels: boolean): Examples {
  return asKernels ? { kernels: slices } : { rows: slices[0] };
}

/** Labels, or lists with indices from 0. A column of one-element rows is a column of labels, as in MATLAB. */
export function readLabels(
  Y: MatlabLabels,
  name: string,
  sizes: { queries: number; items: number; leaveOneOut: boolean },
): Pick<Dataset, 'labels' | 'relevant' | 'irrelevant'> {
  if (typeof Y !== 'object' || typeof Y?.length !== 'number') {
    throw new InputError(
      `${name} must be a list of labels, or of [relevant, irrelevant] pairs, but it is ${describeValue(Y)}.`,
    );
  }
  const cells: unknown[] = Array.from(Y as ArrayLike<unknown>);
  if (cells.length !== sizes.queries) {
    throw new InputError(
      `${name} has ${cells.length} entries, but there are ${sizes.queries} examples. Each example is a column of X, not a row.`,
    );
  }
  const isLabel = (cell: unknown): boolean =>
    !Array.isArray(cell) || (cell.length === 1 && typeof cell[0] !== 'object');
  if (cells.every(isLabel)) return { labels: cells.flat() as Label[] };
  const side = (column: number): ArrayLike<number>[] =>
    cells.map((cell) => {
      const indices = (cell as Indices[])?.[column] ?? [];
      return typeof indices === 'number' ? [indices] : indices;
    });
  const hasIrrelevant = cells.some((cell) => Array.isArray(cell) && cell.length > 1);
  const lists = fromLists(
    { relevant: side(0), irrelevant: hasIrrelevant ? side(1) : undefined },
    { ...sizes, firstIndex: 1 },
  );
  const unpack = (packed: typeof lists.relevant): Int32Array[] => cells.map((_, query) => listAt(packed, query));
  return { relevant: unpack(lists.relevant), irrelevant: lists.irrelevant && unpack(lists.irrelevant) };
}
