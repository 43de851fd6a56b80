import { indexRange } from '@mlrank/linalg';
import {
  backend,
  blockOf,
  type FloatMatrix,
  type Floats,
  type FloatType,
  floatTypeOf,
  pickRows,
  type QueryKernels,
  queryKernels,
  type Reserved,
  rankingScratchLength,
  type Workspace,
} from '@mlrank/linalg/kernels';
import { type Judge, listAt, queryOffsetOf } from '@mlrank/relevance';
import { type PassRequest, type Pool, rowCountOf } from './chunk.js';

// A pair multiplied on its own costs about as much as this many within a matrix product.
export const SPARSE_COST = 8;
// A block's products stay in the second cache; but wide items are read less often with more queries in a block.
const BLOCK_PRODUCTS = 2 ** 17;
const MOST_BLOCK_PRODUCTS = 2 ** 22;

function layoutOf(type: FloatType, items: number, block: number) {
  // Kernels work on whole vectors, and so read and write a little past the end.
  const floats = [type, items + 4] as const;
  const integers = [Int32Array, items + 4] as const;
  return {
    products: [type, block * items + 4],
    ...{ factors: floats, offsets: floats, ones: floats, weights: floats, totals: floats },
    ...{ relevantScores: floats, irrelevantScores: floats, everyItem: integers, listed: integers },
    sorted: [Float64Array, items],
    ranked: integers,
    ahead: integers,
    scratch: [Int32Array, rankingScratchLength(items)],
  } as const;
}

/** One side of a query: the scores of some items, in no order. Any that are −Infinity are not of this side. */
export interface Side {
  scores: Floats;
  ids: Int32Array;
  length: number;
  /** How many items the side has. */
  count: number;
}

/** Scores the items of a pool for one query after another, from blocks of products. */
export class Scorer {
  readonly kernels: QueryKernels;
  readonly arrays: Reserved<ReturnType<typeof layoutOf>>;
  readonly relevant: Side;
  readonly irrelevant: Side;
  /** The most queries in a block. */
  readonly blockSize: number;
  /** Whether so few items are judged that their products are taken pair by pair. */
  readonly isSparse: boolean;
  /** The current query's row among the vectors, gain · factors[row], and the pointer to its products. */
  row = 0;
  gain = 0;
  products = 0;
  private readonly isListed: boolean;
  private pairProducts: Floats = new Float32Array(0);
  private nextPair = 0;

  /** `start` is the row at which the pool's vectors begin. */
  constructor(
    workspace: Workspace,
    readonly request: PassRequest,
    readonly pool: Pool,
    readonly start: number,
    private readonly judge: Judge,
  ) {
    const { relevance } = pool;
    const { items } = relevance;
    const type = floatTypeOf(request.vectors.data);
    const wanted = Math.max(32, request.vectors.columns / 2, BLOCK_PRODUCTS / items);
    this.isListed = relevance.kind === 'lists' && relevance.irrelevant !== undefined;
    this.isSparse = this.isListed && SPARSE_COST * pool.pairs < pool.queries.length * items;
    this.blockSize = this.isSparse ? 1024 : Math.ceil(Math.min(256, wanted, MOST_BLOCK_PRODUCTS / items) / 16) * 16;
    this.kernels = queryKernels(workspace.kernels, type);
    this.arrays = workspace.reserve(layoutOf(type, items, this.isSparse ? 1 : this.blockSize));
    const { factors, offsets, everyItem, listed, relevantScores, irrelevantScores } = this.arrays;
    factors.set(request.factors.subarray(start, start + items));
    offsets.set(request.offsets.subarray(start, start + items));
    everyItem.set(indexRange(0, items));
    this.relevant = { scores: relevantScores, ids: listed, length: 0, count: 0 };
    this.irrelevant = { scores: irrelevantScores, ids: everyItem, length: items, count: 0 };
  }

  rowOf(query: number): number {
    return this.start + queryOffsetOf(this.pool.relevance) + query;
  }

  /** The pool's items among `matrix`, which has a row for each vector. */
  itemsOf(matrix: FloatMatrix): FloatMatrix {
    return blockOf(matrix, this.start, this.pool.relevance.items);
  }

  /** The products of the block's first queries. */
  block(rows: number): FloatMatrix {
    const columns = this.pool.relevance.items;
    return { rows, columns, data: this.arrays.products.subarray(0, rows * columns) };
  }

  multiply(queries: Int32Array): void {
    const { vectors } = this.request;
    const rows = queries.map((query) => this.rowOf(query));
    if (this.isSparse) this.multiplyPairs(queries);
    else
      backend().product(pickRows(vectors, rows), this.itemsOf(vectors), this.block(rows.length), { transposeB: true });
  }

  /** Scores both sides for the query at `place` in the block. The block's queries must come in order. */
  score(query: number, place: number): void {
    const { judge, kernels, relevant, irrelevant, request } = this;
    const { products, listed } = this.arrays;
    const [factors, offsets] = [this.arrays.factors.byteOffset, this.arrays.offsets.byteOffset];
    const { items, leaveOneOut, excluded } = this.pool.relevance;
    const count = judge.relevantCount(query);
    relevant.length = relevant.count = count;
    irrelevant.count = judge.irrelevantCount(query);
    this.row = this.rowOf(query);
    this.gain = request.gain * request.factors[this.row];
    this.products = products.byteOffset + (this.isSparse ? 0 : place * items * products.BYTES_PER_ELEMENT);
    const { scores } = irrelevant;
    if (this.isListed) {
      judge.list(query, listed);
      if (this.isSparse)
        for (let i = 0; i < count + irrelevant.count; i++) products[listed[i]] = this.pairProducts[this.nextPair++];
      irrelevant.ids = listed.subarray(count);
      irrelevant.length = irrelevant.count;
      const ids = irrelevant.ids.byteOffset;
      kernels.scoreListed(this.products, ids, irrelevant.count, this.gain, factors, offsets, scores.byteOffset);
    } else {
      judge.listRelevant(query, listed);
      kernels.scoreAll(this.products, items, this.gain, factors, offsets, scores.byteOffset);
      kernels.exclude(listed.byteOffset, count, scores.byteOffset);
      if (leaveOneOut) scores[query] = -Infinity;
      if (excluded) for (const item of listAt(excluded, query)) scores[item] = -Infinity;
    }
    kernels.scoreListed(
      this.products,
      listed.byteOffset,
      count,
      this.gain,
      factors,
      offsets,
      relevant.scores.byteOffset,
    );
  }

  private multiplyPairs(queries: Int32Array): void {
    const { judge } = this;
    const { vectors } = this.request;
    const countOf = (query: number): number => judge.relevantCount(query) + judge.irrelevantCount(query);
    const left = new Int32Array(queries.reduce((sum, query) => sum + countOf(query), 0));
    const right = new Int32Array(left.length);
    let at = 0;
    for (const query of queries) {
      judge.list(query, right.subarray(at));
      left.fill(this.rowOf(query) - this.start, at, at + countOf(query));
      at += countOf(query);
    }
    this.pairProducts = new (floatTypeOf(vectors.data))(at);
    this.nextPair = 0;
    backend().pairProducts(blockOf(vectors, this.start, rowCountOf(this.pool)), left, right, this.pairProducts);
  }
}
