import { backend } from '../backend/choice.js';
import type { FloatMatrix } from '../backend/contract.js';
import { pickRows } from '../floats.js';
import { scoreTerms } from '../score-terms.js';
import { packedLength, rankingScratchLength } from './exports.js';
import { Workspace } from './workspace.js';

const QUERY_BLOCK = 16;
const ROUGH_QUERY_BLOCK = 128;
// A multiple of the panel width, so that the corpus can be packed a slice at a time.
const PACK_ROWS = 512;

/**
 * Ranks the rows of a corpus by their distance from one query after another. Close it when done. Rows of 64 bits are
 * ranked exactly. Rows of 32 bits are ranked by their products, many times faster; their scores are then only good for
 * their order.
 */
export class Ranker {
  /** The caller writes here the items that `rank` is to sort. */
  readonly candidates: Int32Array;
  /** After `rank`: the items, nearest first, and their negated squared distances. */
  readonly items: Int32Array;
  readonly scores: Float64Array;
  private readonly workspace = Workspace.acquire();
  private readonly isExact: boolean;
  private readonly scratch: Int32Array;
  private readonly packed: Float64Array;
  private readonly rows: Float64Array;
  private readonly distances: Float64Array;
  private currentRow = 0;

  constructor(private readonly corpus: FloatMatrix) {
    const { rows: count, columns } = corpus;
    this.isExact = corpus.data.BYTES_PER_ELEMENT === 8;
    const arrays = this.workspace.reserve({
      candidates: [Int32Array, count],
      items: [Int32Array, count],
      scores: [Float64Array, count],
      scratch: [Int32Array, rankingScratchLength(count)],
      packed: [Float64Array, this.isExact ? packedLength(columns, count) : 0],
      rows: [Float64Array, PACK_ROWS * columns],
      distances: [Float64Array, QUERY_BLOCK * count],
    });
    ({ candidates: this.candidates, items: this.items, scores: this.scores, scratch: this.scratch } = arrays);
    ({ packed: this.packed, rows: this.rows, distances: this.distances } = arrays);
    for (let first = 0; this.isExact && first < count; first += PACK_ROWS) {
      const length = Math.min(PACK_ROWS, count - first);
      this.rows.set(corpus.data.subarray(first * columns, (first + length) * columns));
      const target = this.packed.byteOffset + 8 * first * columns;
      this.workspace.kernels.pack64(this.rows.byteOffset, columns, length, 1, columns, target);
    }
  }

  /** Yields each of `indices` in turn, ready for `rank` to measure from that row of `queries`. */
  scan(queries: FloatMatrix, indices: Int32Array): Generator<number> {
    return this.isExact ? this.scanDifferences(queries, indices) : this.scanProducts(queries, indices);
  }

  /** Finds the `limit` nearest of `count` candidates, from the one at `first`. Ties keep the candidates' order. */
  rank(first: number, count: number, limit: number): void {
    const { candidates, scores, items, scratch } = this;
    this.workspace.kernels.rankItems(
      this.currentRow,
      candidates.byteOffset + 4 * first,
      count,
      Math.min(limit, count),
      scores.byteOffset,
      items.byteOffset,
      scratch.byteOffset,
    );
  }

  close(): void {
    this.workspace.release();
  }

  private *scanDifferences(queries: FloatMatrix, indices: Int32Array): Generator<number> {
    const { rows: count, columns } = this.corpus;
    const { rows, packed, distances } = this;
    for (let first = 0; first < indices.length; first += QUERY_BLOCK) {
      const block = indices.subarray(first, first + QUERY_BLOCK);
      rows.set(pickRows(queries, block).data);
      this.workspace.kernels.distances64(
        rows.byteOffset,
        packed.byteOffset,
        block.length,
        count,
        columns,
        distances.byteOffset,
      );
      for (let i = 0; i < block.length; i++) {
        this.currentRow = distances.byteOffset + 8 * i * count;
        yield block[i];
      }
    }
  }

  private *scanProducts(queries: FloatMatrix, indices: Int32Array): Generator<number> {
    const { corpus, distances } = this;
    const count = corpus.rows;
    const [factors, offsets] = [new Float32Array(count), new Float32Array(count)];
    const data = new Float32Array(ROUGH_QUERY_BLOCK * count);
    const measure = (start: number): void => {
      for (let j = 0; j < count; j++) distances[j] = offsets[j] - 2 * data[start + j];
    };
    if (!scoreTerms(corpus, false, factors, offsets)) throw new RangeError('The rows are too long for 32 bits.');
    this.currentRow = distances.byteOffset;
    for (let first = 0; first < indices.length; first += ROUGH_QUERY_BLOCK) {
      const block = indices.subarray(first, first + ROUGH_QUERY_BLOCK);
      backend().product(
        pickRows(queries, block),
        corpus,
        { rows: block.length, columns: count, data },
        { transposeB: true },
      );
      for (let i = 0; i < block.length; i++) {
        measure(i * count);
        yield block[i];
      }
    }
  }
}
