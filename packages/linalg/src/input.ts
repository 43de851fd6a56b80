import { describeValue, InputError } from '@mlrank/validate';
import { type DenseMatrix, zeros } from './matrix.js';

/** Rows as arrays or typed arrays, one flat typed array with its shape, or an ml-matrix Matrix. */
export type MatrixLike =
  | readonly ArrayLike<number>[]
  | { readonly rows: number; readonly columns: number; readonly data: Float64Array | Float32Array }
  | { readonly rows: number; readonly columns: number; get(row: number, column: number): number };

/** Rows that are copied out on request, so that a large input is never held twice. */
export interface RowSource {
  readonly rows: number;
  readonly columns: number;
  gather(indices: ArrayLike<number>): DenseMatrix;
  /** One row, where it can be had without a copy. It is valid until the next call. */
  row?(index: number): ArrayLike<number>;
}

type RowReader = (index: number) => ArrayLike<number>;

function readerOf(input: MatrixLike, name: string): { rows: number; columns: number; row: RowReader } {
  if (Array.isArray(input)) return { rows: input.length, columns: input[0]?.length ?? 0, row: (i) => input[i] };
  if (typeof input === 'object' && input !== null && 'rows' in input && 'columns' in input) {
    const { rows, columns } = input;
    if ((input as { levels?: unknown[] }).levels?.some(Boolean))
      throw new InputError(`${name} has columns of text, but only numbers will do here. Leave those columns out.`);
    if ('get' in input)
      return { rows, columns, row: (i) => Array.from({ length: columns }, (_, j) => input.get(i, j)) };
    if (ArrayBuffer.isView(input.data)) {
      if (input.data.length !== rows * columns) {
        throw new InputError(`${name} is said to be ${rows} × ${columns}, but holds ${input.data.length} numbers.`);
      }
      return { rows, columns, row: (i) => input.data.subarray(i * columns, (i + 1) * columns) };
    }
  }
  throw new InputError(
    `${name} must be a list of rows, an ml-matrix Matrix, or { rows, columns, data } with a typed array, ` +
      `but it is ${describeValue(input)}.`,
  );
}

function firstNotFinite(values: ArrayLike<number>): number {
  for (let j = 0; j < values.length; j++) if (!Number.isFinite(values[j])) return j;
  return -1;
}

/** Four sums go side by side, which is several times as quick as a test of each value. */
function sumOf(data: Float64Array | Float32Array, start: number, end: number): number {
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let at = start;
  for (; at + 3 < end; at += 4) {
    a += data[at];
    b += data[at + 1];
    c += data[at + 2];
    d += data[at + 3];
  }
  for (; at < end; at++) a += data[at];
  return a + b + c + d;
}

/** Whether it is one array of floats whose sums are finite, as all its values then are. */
function hasFiniteSums(input: MatrixLike): boolean {
  const data = 'data' in input && !('get' in input) && input.data;
  if (!(data instanceof Float32Array || data instanceof Float64Array)) return false;
  for (let at = 0; at < data.length; at += 4096)
    if (!Number.isFinite(sumOf(data, at, Math.min(data.length, at + 4096)))) return false;
  return true;
}

/** Checks that `input` is rectangular and finite. Errors call it `name`. */
export function toRowSource(input: MatrixLike, name = 'rows'): RowSource {
  const { rows, columns, row } = readerOf(input, name);
  if (hasFiniteSums(input)) return sourceOfRows(rows, columns, row);
  for (let i = 0; i < rows; i++) {
    const values = row(i);
    if (typeof values !== 'object' || typeof values?.length !== 'number') {
      throw new InputError(
        `${name}[${i}] must be a list of numbers, but it is ${describeValue(values)}. Give one list for each row.`,
      );
    }
    if (values.length !== columns) {
      throw new InputError(
        `${name}[${i}] has ${values.length} values, but ${name}[0] has ${columns}. Give every row the same length.`,
      );
    }
    const j = firstNotFinite(values);
    if (j >= 0) {
      throw new InputError(
        `${name}[${i}][${j}] is ${describeValue(values[j])}, not a finite number. Fill in the value or drop the row.`,
      );
    }
  }
  return sourceOfRows(rows, columns, row);
}

export function sourceOfRows(rows: number, columns: number, row: RowReader): RowSource {
  return {
    rows,
    columns,
    row,
    gather(indices: ArrayLike<number>): DenseMatrix {
      const result = zeros(indices.length, columns);
      for (let i = 0; i < indices.length; i++) result.data.set(row(indices[i]), i * columns);
      return result;
    },
  };
}

export function rowAt(source: RowSource, index: number): ArrayLike<number> {
  return source.row ? source.row(index) : source.gather([index]).data;
}

/** Checks `input` as `toRowSource` does. A DenseMatrix is returned as it is; anything else is copied. */
export function toMatrix(input: MatrixLike, name = 'rows'): DenseMatrix {
  const source = toRowSource(input, name);
  if ('data' in input && input.data instanceof Float64Array) return input as DenseMatrix;
  return source.gather(Int32Array.from({ length: source.rows }, (_, i) => i));
}
