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

  /** How many more mentions of rows are sure to fit. */
  get room(): number {
    return this.capacity >= this.matrix.rows ? Infinity : this.capacity - this.rows.length;
  }

  /** Replaces the first `count` rows of a list by their slots. */
  toSlots(list: Int32Array, count: number): void {
    const { places } = this;
    for (let p = 0; p < count; p++) list[p] = (places[list[p]] || this.load(list[p])) - 1;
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
      if (cache.room < 2) cache.clear();
      const count = Math.min(BATCH, left.length - p, Math.floor(cache.room / 2));
      copy(left, p, lefts, 0, count);
      copy(right, p, rights, 0, count);
      cache.toSlots(lefts, count);
      cache.toSlots(rights, count);
      kernel(slots.byteOffset, rowBytes, lefts.byteOffset, rights.byteOffset, count, products.byteOffset);
      copy(products, 0, into, p, count);
      p += count;
    }
  });
}

/** Moves the pairs whose weight is not 0 to the front, and returns their number. */
function dropZeros(weights: Floats, from: Int32Array, to: Int32Array, count: number): number {
  let kept = 0;
  for (let p = 0; p < count; p++) {
    if (weights[p] === 0) continue;
    weights[kept] = weights[p];
    from[kept] = from[p];
    to[kept++] = to[p];
  }
  return kept;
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
      if (sources.room === 0) sources.clear();
      if (targets.room === 0) {
        targets.writeBack();
        targets.clear();
      }
      const taken = Math.min(BATCH, from.length - p, sources.room, targets.room);
      copy(from, p, froms, 0, taken);
      copy(to, p, tos, 0, taken);
      copy(weights, p, factors, 0, taken);
      p += taken;
      const count = dropZeros(factors, froms, tos, taken);
      sources.toSlots(froms, count);
      targets.toSlots(tos, count);
      kernel(terms.byteOffset, sums.byteOffset, rowBytes, froms.byteOffset, tos.byteOffset, factors.byteOffset, count);
    }
    targets.writeBack();
  });
}
