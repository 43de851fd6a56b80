import { type DenseMatrix, rowOf } from '../matrix.js';
import { packedLength, rankingScratchLength } from './exports.js';
import { Workspace } from './workspace.js';

const QUERY_BLOCK = 16;
// A multiple of the panel width, so that the corpus can be packed a slice at a time.
const PACK_ROWS = 512;

/** Ranks the rows of a corpus by their distance from one query after another. Close it when done. */
export class Ranker {
  /** The caller writes here the items that `rank` is to sort. */
  readonly candidates: Int32Array;
  /** After `rank`: the items, nearest first, and their negated squared distances. */
  readonly items: Int32Array;
  readonly scores: Float64Array;
  private readonly workspace = Workspace.acquire();
  private readonly scratch: Int32Array;
  private readonly packed: Float64Array;
  private readonly rows: Float64Array;
  private readonly distances: Float64Array;
  private currentRow = 0;

  constructor(private readonly corpus: DenseMatrix) {
    const { rows: count, columns } = corpus;
    const arrays = this.workspace.reserve({
      candidates: [Int32Array, count],
      items: [Int32Array, count],
      scores: [Float64Array, count],
      scratch: [Int32Array, rankingScratchLength(count)],
      packed: [Float64Array, packedLength(columns, count)],
      rows: [Float64Array, PACK_ROWS * columns],
      distances: [Float64Array, QUERY_BLOCK * count],
    });
    ({ candidates: this.candidates, items: this.items, scores: this.scores, scratch: this.scratch } = arrays);
    ({ packed: this.packed, rows: this.rows, distances: this.distances } = arrays);
    for (let first = 0; first < count; first += PACK_ROWS) {
      const length = Math.min(PACK_ROWS, count - first);
      this.rows.set(corpus.data.subarray(first * columns, (first + length) * columns));
      const target = this.packed.byteOffset + 8 * first * columns;
      this.workspace.kernels.pack64(this.rows.byteOffset, columns, length, 1, columns, target);
    }
  }

  /** Yields each of `indices` in turn, ready for `rank` to measure from that row of `queries`. */
  *scan(queries: DenseMatrix, indices: Int32Array): Generator<number> {
    const { rows: count, columns } = this.corpus;
    const { rows, packed, distances } = this;
    for (let first = 0; first < indices.length; first += QUERY_BLOCK) {
      const length = Math.min(QUERY_BLOCK, indices.length - first);
      for (let i = 0; i < length; i++) rows.set(rowOf(queries, indices[first + i]), i * columns);
      this.workspace.kernels.distances64(
        rows.byteOffset,
        packed.byteOffset,
        length,
        count,
        columns,
        distances.byteOffset,
      );
      for (let i = 0; i < length; i++) {
        this.currentRow = distances.byteOffset + 8 * i * count;
        yield indices[first + i];
      }
    }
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
}
