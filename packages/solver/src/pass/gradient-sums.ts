import { indexRange } from '@mlrank/linalg';
import { backend, blockOf, type FloatMatrix, type Floats, floatTypeOf, pickRows } from '@mlrank/linalg/kernels';
import { addInto, type ChunkSums, joinInto, rowCountOf } from './chunk.js';
import { type Scorer, SPARSE_COST } from './scorer.js';

/**
 * Gathers a chunk's weights. A query that weighs few items lists them as pairs. One that weighs many writes a row of
 * weights over the block's spent products, and two matrix products sum the block.
 */
export class GradientSums {
  private readonly source: FloatMatrix;
  private readonly totals: Floats;
  private readonly pairs: Record<'queries' | 'items' | 'weights', number[]> = { queries: [], items: [], weights: [] };
  /** The rows of the queries that weigh many items, and how many of them are summed already. */
  private readonly denseRows: number[] = [];
  private summed = 0;
  /** The items' sums, followed by those queries'. */
  private sums?: FloatMatrix;

  constructor(
    private readonly scorer: Scorer,
    private readonly queries: number,
    private readonly cosine: boolean,
  ) {
    const { request, arrays, pool } = scorer;
    this.source = request.probe ?? request.vectors;
    this.totals = new (floatTypeOf(this.source.data))(rowCountOf(pool));
    arrays.weights.fill(0);
    arrays.totals.fill(0);
    arrays.ones.fill(1);
  }

  /** Takes the weights of the scorer's query, which the first `count` ranked items have. `swaps` is Σ weight·score. */
  add(count: number, swaps: number): void {
    const { scorer, cosine, pairs } = this;
    const { row, gain, start } = scorer;
    const { weights, factors, ranked, sorted, totals, ones, products } = scorer.arrays;
    const { items } = scorer.pool.relevance;
    const { share } = scorer.request;
    // A query's weights add up to 0, so with distances its total is 0.
    if (cosine) this.totals[row - start] += share * swaps;
    if (!scorer.isSparse && SPARSE_COST * count > items) {
      const out =
        products.byteOffset + (this.denseRows.push(row) - 1 - this.summed) * items * products.BYTES_PER_ELEMENT;
      const by = cosine ? scorer.products : ones.byteOffset;
      scorer.kernels.takeWeights(
        weights.byteOffset,
        items,
        share * gain,
        factors.byteOffset,
        by,
        totals.byteOffset,
        out,
      );
      return;
    }
    for (let rank = 0; rank < count; rank++) {
      const item = ranked[rank];
      const weight = share * weights[item];
      if (weight === 0) continue;
      weights[item] = 0;
      totals[item] += weight * (cosine ? sorted[rank] : gain);
      pairs.queries.push(row);
      pairs.items.push(start + item);
      pairs.weights.push(weight * gain * factors[item]);
    }
  }

  endBlock(): void {
    const { scorer, source } = this;
    const rows = this.denseRows.slice(this.summed);
    if (rows.length === 0) return;
    const items = scorer.itemsOf(source);
    const { columns } = source;
    const height = items.rows + this.queries;
    this.sums ??= { rows: height, columns, data: new (floatTypeOf(source.data))(height * columns) };
    const weights = scorer.block(rows.length);
    const own = blockOf(this.sums, items.rows + this.summed, rows.length);
    backend().product(weights, items, own);
    // A probe's sums are wanted only for the symmetric part of a product, to which the items add as the queries do.
    if (scorer.request.probe) addInto(own.data, 0, own.data);
    else
      backend().product(weights, pickRows(source, rows), blockOf(this.sums, 0, items.rows), {
        transposeA: true,
        add: true,
      });
    this.summed += rows.length;
  }

  result(): Omit<ChunkSums, 'hinge' | 'loss'> {
    const { scorer, pairs, totals, source } = this;
    const { items } = scorer.pool.relevance;
    const type = floatTypeOf(totals);
    const rows = this.sums
      ? joinInto(new Int32Array(items + this.summed), [indexRange(scorer.start, scorer.start + items), this.denseRows])
      : new Int32Array(0);
    addInto(totals, 0, scorer.arrays.totals.subarray(0, items));
    return {
      rows,
      sums: this.sums?.data.subarray(0, rows.length * source.columns) ?? new type(0),
      pairQueries: new Int32Array(pairs.queries),
      pairItems: new Int32Array(pairs.items),
      pairWeights: new type(pairs.weights),
      totals,
    };
  }
}
