// Products over lists of rows. Only the rows that a list names are copied, and only those are written back, so
// threads may add to different rows of one shared matrix.
import { Workspace } from '../../simd/workspace.js';
import type { FloatMatrix, Floats } from '../contract.js';
import { strideOf } from '../layout.js';
import { copy, isSingle } from './copy.js';

// The pairs of one call to a kernel.
const BATCH = 2048;
// Two caches of this size leave a workspace small enough to be reused.
const CACHE_BYTES = 40 * 2 ** 20;

/** Copies of some of a matrix's rows in kernel memory, each in a slot that is padded to whole vectors. */
class RowCache {
  /** For each row, its slot + 1, or 0. Pages that no row touches are never mapped. */
  private readonly places: Int32Array;
  private readonly rows: number[] = [];
  private readonly capacity: number;

  constructor(
    private readonly matrix: FloatMatrix,
    private readonly slots: Floats,
  ) {
    this.places = new Int32Array(matrix.rows);
    this.capacity = slots.length / slotLength(matrix);
  }

  /** Whether this many rows can be added, or else all that the matrix has. */
  hasRoomFor(count: number): boolean {
    return Math.min(this.matrix.rows, this.rows.length + count) <= this.capacity;
  }

  slotOf(row: number): number {
    return (this.places[row] || this.load(row)) - 1;
  }

  private load(row: number): number {
    const { matrix, slots } = this;
    const length = slotLength(matrix);
    const start = this.rows.length * length;
    copy(matrix.data, row * strideOf(matrix), slots, start, matrix.columns);
    for (let j = matrix.columns; j < length; j++) slots[start + j] = 0;
    this.places[row] = this.rows.push(row);
    return this.places[row];
  }

  writeBack(): void {
    const { matrix, slots, rows } = this;
    for (let slot = 0; slot < rows.length; slot++) {
      copy(slots, slot * slotLength(matrix), matrix.data, rows[slot] * strideOf(matrix), matrix.columns);
    }
  }

  clear(): void {
    for (const row of this.rows) this.places[row] = 0;
    this.rows.length = 0;
  }
}

function slotLength(matrix: FloatMatrix): number {
  return 4 * Math.max(1, Math.ceil(matrix.columns / 4));
}

/** The numbers that a cache needs for so many mentions of rows. It always holds a pair. */
function cacheLength(matrix: FloatMatrix, mentions: number): number {
  const fitting = Math.floor(CACHE_BYTES / (slotLength(matrix) * matrix.data.BYTES_PER_ELEMENT));
  return slotLength(matrix) * Math.max(2, Math.min(matrix.rows, mentions, fitting));
}

function checkRows(indices: Int32Array, { rows }: FloatMatrix): void {
  for (let p = 0; p < indices.length; p++) {
    if (indices[p] < 0 || indices[p] >= rows)
      throw new RangeError(`A matrix of ${rows} rows has no row ${indices[p]}.`);
  }
}

export function pairProducts(vectors: FloatMatrix, left: Int32Array, right: Int32Array, into: Floats): void {
  checkRows(left, vectors);
  checkRows(right, vectors);
  Workspace.use((workspace) => {
    const type = isSingle(into) ? Float32Array : Float64Array;
    const kernel = isSingle(into) ? workspace.kernels.pairProducts32 : workspace.kernels.pairProducts64;
    const { slots, lefts, rights, products } = workspace.reserve({
      slots: [type, cacheLength(vectors, 2 * left.length)],
      lefts: [Int32Array, BATCH],
      rights: [Int32Array, BATCH],
      products: [type, BATCH],
    });
    const cache = new RowCache(vectors, slots);
    const rowBytes = slotLength(vectors) * type.BYTES_PER_ELEMENT;
    for (let p = 0; p < left.length; ) {
      if (!cache.hasRoomFor(2)) cache.clear();
      let count = 0;
      for (; count < BATCH && p < left.length && cache.hasRoomFor(2); count++, p++) {
        lefts[count] = cache.slotOf(left[p]);
        rights[count] = cache.slotOf(right[p]);
      }
      kernel(slots.byteOffset, rowBytes, lefts.byteOffset, rights.byteOffset, count, products.byteOffset);
      copy(products, 0, into, p - count, count);
    }
  });
}

export function addRows(
  source: FloatMatrix,
  from: Int32Array,
  weights: Floats,
  into: FloatMatrix,
  to: Int32Array,
): void {
  checkRows(from, source);
  checkRows(to, into);
  Workspace.use((workspace) => {
    const type = isSingle(weights) ? Float32Array : Float64Array;
    const kernel = isSingle(weights) ? workspace.kernels.addRows32 : workspace.kernels.addRows64;
    const { terms, sums, froms, tos, factors } = workspace.reserve({
      terms: [type, cacheLength(source, from.length)],
      sums: [type, cacheLength(into, from.length)],
      froms: [Int32Array, BATCH],
      tos: [Int32Array, BATCH],
      factors: [type, BATCH],
    });
    const [sources, targets] = [new RowCache(source, terms), new RowCache(into, sums)];
    const rowBytes = slotLength(source) * type.BYTES_PER_ELEMENT;
    for (let p = 0; p < from.length; ) {
      if (!sources.hasRoomFor(1)) sources.clear();
      if (!targets.hasRoomFor(1)) {
        targets.writeBack();
        targets.clear();
      }
      let count = 0;
      for (; count < BATCH && p < from.length && sources.hasRoomFor(1) && targets.hasRoomFor(1); p++) {
        if (weights[p] === 0) continue;
        froms[count] = sources.slotOf(from[p]);
        tos[count] = targets.slotOf(to[p]);
        factors[count++] = weights[p];
      }
      kernel(terms.byteOffset, sums.byteOffset, rowBytes, froms.byteOffset, tos.byteOffset, factors.byteOffset, count);
    }
    targets.writeBack();
  });
}
