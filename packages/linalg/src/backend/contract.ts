import type { DenseMatrix } from '../matrix.js';

export type Floats = Float32Array | Float64Array;

/** A matrix of either precision: element (i, j) is data[i · stride + j]. */
export interface FloatMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly data: Floats;
  /** Default: `columns`. */
  readonly stride?: number;
}

export interface ProductOptions {
  transposeA?: boolean;
  transposeB?: boolean;
  /** Add to the result in place of replacing it. */
  add?: boolean;
}

/**
 * The best items so far for each of some queries, as many as `scores` has columns. Each row is a heap with its worst
 * item first; of equal scores, the later item is the worse. It starts as scores of −Infinity and items of −1.
 */
export interface BestItems {
  readonly scores: FloatMatrix;
  /** Laid out as `scores.data` is. */
  readonly items: Int32Array;
}

/** A run of items, from number `first`. The score of the j-th is factors[j] · product − offsets[j]. */
export interface ItemTerms {
  readonly first: number;
  readonly factors: Floats;
  readonly offsets: Floats;
}

/**
 * The arithmetic that is worth doing outside JavaScript. Every call runs on the calling thread, and its result
 * depends on its arguments alone. All the floats of one call have the same precision, and any array may be in shared
 * memory. A wrong size or index, or an output that overlaps an input, is a RangeError before anything is written.
 * A list has exactly the length that its use implies; a matrix's data may be longer, and counts as taken from its
 * first element to its last.
 */
export interface Backend {
  readonly name: 'native' | 'wasm';
  /** What another thread gives `adoptBackend` to get this back end. */
  readonly address: string | null;
  /** into = A·B */
  product(a: FloatMatrix, b: FloatMatrix, into: FloatMatrix, options?: ProductOptions): void;
  /** into[p] = ⟨row left[p], row right[p]⟩ */
  pairProducts(vectors: FloatMatrix, left: Int32Array, right: Int32Array, into: Floats): void;
  /** Row to[p] of `into` += weights[p] · row from[p] of `source`, for each p in turn with a weight other than 0. */
  addRows(source: FloatMatrix, from: Int32Array, weights: Floats, into: FloatMatrix, to: Int32Array): void;
  /** Top-k selection. `products` has a row for each query of `best`, and a column for each item. NaN is never kept. */
  keepBest(products: FloatMatrix, terms: ItemTerms, best: BestItems): void;
  /** The eigenvalues of a symmetric matrix, largest first, and if asked the eigenvector of each as a row. */
  eigen(matrix: DenseMatrix, withVectors: boolean): { values: Float64Array; vectors: DenseMatrix };
  /** The lower triangular L with LLᵀ = A, or undefined unless A is positive definite. */
  cholesky(matrix: DenseMatrix): DenseMatrix | undefined;
  invertLower(lower: DenseMatrix): DenseMatrix;
  dot(a: Float64Array, b: Float64Array): number;
  /** target += factor · source */
  addScaled(target: Float64Array, factor: number, source: Float64Array): void;
}
