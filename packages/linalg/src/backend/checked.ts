// What the two back ends have in common: the checks of their arguments, and the signs of eigenvectors.
import { type DenseMatrix, rowOf } from '../matrix.js';
import type { Backend, FloatMatrix, Floats } from './contract.js';
import { extentOf, type Numbers, overlap, strideOf, typeOf } from './layout.js';

const LARGEST_SIZE = 2 ** 31 - 1;

function isSize(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= LARGEST_SIZE;
}

/** The type that all the floats of a call must have, given one of them. */
function precisionOf(array: Floats): string {
  return typeOf(array) === 'Float32Array' ? 'Float32Array' : 'Float64Array';
}

function checkType(name: string, array: Numbers, type: string): void {
  if (typeOf(array) === type) return;
  throw new RangeError(`The numbers of ${name} are in a ${typeOf(array) ?? 'list'}. Give them in a ${type}.`);
}

function checkVector(name: string, array: Numbers, type: string, length: number): void {
  checkType(name, array, type);
  if (array.length !== length)
    throw new RangeError(`There are ${array.length} numbers in ${name}, but it needs ${length}.`);
}

/** Returns the matrix's extent. */
function checkMatrix(name: string, matrix: FloatMatrix, type: string): number {
  const { rows, columns, data } = matrix;
  const stride = strideOf(matrix);
  checkType(name, data, type);
  if (!(isSize(rows) && isSize(columns) && isSize(stride) && stride >= columns)) {
    throw new RangeError(
      `The shape of ${name} is ${rows} × ${columns} with stride ${stride}. ` +
        'Sizes must be whole numbers from 0, and the stride at least the columns.',
    );
  }
  const extent = extentOf(matrix);
  if (extent <= data.length) return extent;
  throw new RangeError(
    `There are ${data.length} numbers in ${name}, but ${rows} × ${columns} with stride ${stride} needs ${extent}.`,
  );
}

function checkSquare(matrix: DenseMatrix): void {
  const { rows, columns } = matrix;
  checkMatrix('the matrix', matrix, 'Float64Array');
  if (rows !== columns) throw new RangeError(`The matrix must be square, but it is ${rows} × ${columns}.`);
  if (strideOf(matrix) !== columns) throw new RangeError('The matrix has gaps between its rows. Give a copy without.');
}

function checkApart(output: Numbers, outputLength: number, other: Numbers, otherLength: number = other.length): void {
  if (!overlap(output, outputLength, other, otherLength)) return;
  throw new RangeError('An output overlaps another array of the call. Give it memory of its own.');
}

/** Makes each row's first large element positive. The very largest would often be a tie, which rounding decides. */
function fixSigns(vectors: DenseMatrix): void {
  for (let i = 0; i < vectors.rows; i++) {
    const row = rowOf(vectors, i);
    let largest = 0;
    for (let j = 0; j < row.length; j++) largest = Math.max(largest, Math.abs(row[j]));
    let first = 0;
    while (Math.abs(row[first]) < 0.7 * largest) first++;
    if (row[first] < 0) for (let j = 0; j < row.length; j++) row[j] = -row[j];
  }
}

/** Adds the checks of types, sizes and overlaps. A back end checks lists of rows itself, where that is fastest. */
export function checked(inner: Backend): Backend {
  return {
    name: inner.name,
    address: inner.address,

    product(a, b, into, options = {}): void {
      const type = precisionOf(a.data);
      const extent = checkMatrix('the product', into, type);
      checkApart(into.data, extent, a.data, checkMatrix('the left matrix', a, type));
      checkApart(into.data, extent, b.data, checkMatrix('the right matrix', b, type));
      const rows = options.transposeA ? a.columns : a.rows;
      const depth = options.transposeA ? a.rows : a.columns;
      const bDepth = options.transposeB ? b.columns : b.rows;
      const columns = options.transposeB ? b.rows : b.columns;
      if (depth !== bDepth || into.rows !== rows || into.columns !== columns) {
        throw new RangeError(
          `A ${rows} × ${depth} matrix times a ${bDepth} × ${columns} matrix cannot give ${into.rows} × ${into.columns}.`,
        );
      }
      inner.product(a, b, into, options);
    },

    pairProducts(vectors, left, right, into): void {
      const type = precisionOf(vectors.data);
      const count = left.length;
      checkType('left', left, 'Int32Array');
      checkVector('right', right, 'Int32Array', count);
      checkVector('into', into, type, count);
      checkApart(into, count, vectors.data, checkMatrix('vectors', vectors, type));
      checkApart(into, count, left);
      checkApart(into, count, right);
      inner.pairProducts(vectors, left, right, into);
    },

    addRows(source, from, weights, into, to): void {
      const type = precisionOf(source.data);
      checkType('from', from, 'Int32Array');
      checkVector('to', to, 'Int32Array', from.length);
      checkVector('weights', weights, type, from.length);
      const extent = checkMatrix('into', into, type);
      checkApart(into.data, extent, source.data, checkMatrix('source', source, type));
      for (const list of [from, weights, to]) checkApart(into.data, extent, list);
      if (source.columns !== into.columns) {
        throw new RangeError(`Rows of ${source.columns} numbers cannot be added to rows of ${into.columns}.`);
      }
      inner.addRows(source, from, weights, into, to);
    },

    keepBest(products, terms, best): void {
      const { scores, items } = best;
      const type = precisionOf(products.data);
      const productsExtent = checkMatrix('products', products, type);
      const extent = checkMatrix('scores', scores, type);
      checkVector('factors', terms.factors, type, products.columns);
      checkVector('offsets', terms.offsets, type, products.columns);
      checkVector('items', items, 'Int32Array', Math.max(extent, items.length));
      if (scores.rows !== products.rows) {
        throw new RangeError(`There are products for ${products.rows} queries, but best items for ${scores.rows}.`);
      }
      if (!(isSize(terms.first) && isSize(terms.first + products.columns))) {
        throw new RangeError(`Items need whole numbers from 0 and below ${LARGEST_SIZE}, but begin at ${terms.first}.`);
      }
      checkApart(scores.data, extent, items, extent);
      for (const output of [scores.data, items]) {
        checkApart(output, extent, products.data, productsExtent);
        checkApart(output, extent, terms.factors);
        checkApart(output, extent, terms.offsets);
      }
      inner.keepBest(products, terms, best);
    },

    eigen(matrix, withVectors): ReturnType<Backend['eigen']> {
      checkSquare(matrix);
      const result = inner.eigen(matrix, withVectors);
      fixSigns(result.vectors);
      return result;
    },

    cholesky(matrix): DenseMatrix | undefined {
      checkSquare(matrix);
      return inner.cholesky(matrix);
    },

    invertLower(lower): DenseMatrix {
      checkSquare(lower);
      return inner.invertLower(lower);
    },

    dot(a, b): number {
      checkType('the first vector', a, 'Float64Array');
      checkVector('the second vector', b, 'Float64Array', a.length);
      return inner.dot(a, b);
    },

    addScaled(target, factor, source): void {
      checkType('target', target, 'Float64Array');
      checkVector('source', source, 'Float64Array', target.length);
      checkApart(target, target.length, source);
      inner.addScaled(target, factor, source);
    },
  };
}
