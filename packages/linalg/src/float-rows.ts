// Whole-matrix arithmetic in either precision, for matrices without gaps between their rows.
import { backend } from './backend/choice.js';
import type { FloatMatrix, Floats, ProductOptions } from './backend/contract.js';
import { type FloatType, floatTypeOf } from './floats.js';
import { indexRange } from './vector.js';

export function blank(rows: number, columns: number, type: FloatType = Float32Array): FloatMatrix {
  return { rows, columns, data: new type(rows * columns) };
}

export const rowOf = ({ columns, data }: FloatMatrix, row: number): Floats =>
  data.subarray(row * columns, (row + 1) * columns);

export const asRow = (data: Floats): FloatMatrix => ({ rows: 1, columns: data.length, data });

/** A·B */
export function product(a: FloatMatrix, b: FloatMatrix, options: ProductOptions = {}): FloatMatrix {
  const into = blank(
    options.transposeA ? a.columns : a.rows,
    options.transposeB ? b.rows : b.columns,
    floatTypeOf(a.data),
  );
  backend().product(a, b, into, options);
  return into;
}

/** Row to[p] of `into` += weight · row from[p] of `source`. A list that is left out counts from 0. */
export function addRows(
  into: FloatMatrix,
  weight: number,
  source: FloatMatrix,
  from?: Int32Array,
  to?: Int32Array,
): void {
  const { length } = from ?? to ?? { length: source.rows };
  const weights = new (floatTypeOf(into.data))(length).fill(weight);
  backend().addRows(source, from ?? indexRange(0, length), weights, into, to ?? indexRange(0, length));
}

export function addToEachRow(into: FloatMatrix, weight: number, row: Floats): void {
  addRows(into, weight, asRow(row), new Int32Array(into.rows));
}

export function scaled(matrix: FloatMatrix, factor: number): FloatMatrix {
  const result = blank(matrix.rows, matrix.columns, floatTypeOf(matrix.data));
  addRows(result, factor, matrix);
  return result;
}

export function squaredLengths(matrix: FloatMatrix): Floats {
  const every = indexRange(0, matrix.rows);
  const squares = new (floatTypeOf(matrix.data))(matrix.rows);
  backend().pairProducts(matrix, every, every, squares);
  return squares;
}

/** The root of the mean squared length of the rows. */
export function typicalLength(matrix: FloatMatrix): number {
  let sum = 0;
  for (const square of squaredLengths(matrix)) sum += square;
  return Math.sqrt(sum / matrix.rows);
}

/** A copy with rows of length 1. A row of zeros stays so. */
export function normalized(matrix: FloatMatrix): FloatMatrix {
  const every = indexRange(0, matrix.rows);
  const factors = squaredLengths(matrix).map((square) => square && 1 / Math.sqrt(square));
  const units = blank(matrix.rows, matrix.columns, floatTypeOf(matrix.data));
  backend().addRows(matrix, every, factors, units, every);
  return units;
}

export function meanRow(matrix: FloatMatrix): Floats {
  return product(asRow(new (floatTypeOf(matrix.data))(matrix.rows).fill(1 / matrix.rows)), matrix).data;
}

const SLICE_ELEMENTS = 2 ** 19;

/** Runs of the given rows, or of those below a count, each small enough to copy if a row takes `width` numbers. */
export function* slices(rows: Int32Array | number, width: number): Generator<Int32Array> {
  const height = Math.max(256, Math.floor(SLICE_ELEMENTS / Math.max(1, width)));
  const all = typeof rows === 'number' ? indexRange(0, rows) : rows;
  for (let first = 0; first < all.length; first += height) yield all.subarray(first, first + height);
}
