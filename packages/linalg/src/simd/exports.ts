/** A byte offset into a workspace's memory: the `byteOffset` of a reserved array. */
type Pointer = number;

/** Packs a depth × columns operand, whose element (k, j) is at k·depthStride + j·columnStride. */
type Pack = (
  b: Pointer,
  depth: number,
  columns: number,
  depthStride: number,
  columnStride: number,
  to: Pointer,
) => void;

/** C = A·B, or C += A·B. Element (i, k) of A is at i·rowStride + k·depthStride, and B is packed. */
type Product = (
  a: Pointer,
  rowStride: number,
  depthStride: number,
  packed: Pointer,
  rows: number,
  columns: number,
  depth: number,
  c: Pointer,
  accumulate: boolean,
) => void;

/** into[p] = ⟨row left[p], row right[p]⟩. Rows are padded with zeros to `rowBytes`, a multiple of 16. */
type PairProducts = (
  rows: Pointer,
  rowBytes: number,
  left: Pointer,
  right: Pointer,
  count: number,
  into: Pointer,
) => void;

/** Row to[p] of `into` += weights[p] · row from[p] of `source`. `rowBytes` is a multiple of 16. */
type AddRows = (
  source: Pointer,
  into: Pointer,
  rowBytes: number,
  from: Pointer,
  to: Pointer,
  weights: Pointer,
  count: number,
) => void;

/** Offers item first + j, with the score factors[j]·products[j] − offsets[j], to a heap of `size` ≥ 1 items. */
type KeepBest = (
  products: Pointer,
  factors: Pointer,
  offsets: Pointer,
  count: number,
  first: number,
  scores: Pointer,
  items: Pointer,
  size: number,
) => void;

/** The functions of assembly/. Nothing checks their bounds. */
export interface Kernels {
  pack64: Pack;
  pack32: Pack;
  product64: Product;
  product32: Product;
  pairProducts64: PairProducts;
  pairProducts32: PairProducts;
  addRows64: AddRows;
  addRows32: AddRows;
  keepBest64: KeepBest;
  keepBest32: KeepBest;
  /** C[i][j] = Σₖ (A[i][k] − B[k][j])², with B packed. Differences keep equal distances equal. */
  distances64(a: Pointer, packed: Pointer, rows: number, columns: number, depth: number, c: Pointer): void;
  /**
   * The eigenvalues of a symmetric matrix, in no order, and unless `vectors` is 0 the eigenvector of each as a row.
   * The matrix is destroyed, and `scratch` holds 3·size numbers. Returns false if an element is not finite.
   */
  eigen64(matrix: Pointer, size: number, values: Pointer, vectors: Pointer, scratch: Pointer): boolean;
  /** exp in place, over a count that is rounded up to even. */
  exp64(values: Pointer, count: number): void;
  /**
   * Writes the `limit` nearest candidates to `items`, and their negated distances to `scores`. Equal distances
   * keep the candidates' order. Both outputs need room for `count` and must not overlap `candidates`.
   */
  rankItems(
    distances: Pointer,
    candidates: Pointer,
    count: number,
    limit: number,
    scores: Pointer,
    items: Pointer,
    scratch: Pointer,
  ): void;
}

/** The elements that a packed operand takes, in either precision. */
export function packedLength(depth: number, columns: number): number {
  return depth * Math.ceil(columns / 8) * 8;
}

/** The Int32 elements of scratch memory that `rankItems` and `sortAbove` need. */
export function rankingScratchLength(count: number): number {
  return 14 * (count + 8);
}
