import { rowOf, zeros } from '@mlrank/linalg';
import { packedLength } from '@mlrank/linalg/kernels';
import { oracleLayout } from './query-oracle.js';
import type { Sweep, SweepInput } from './sweep.js';

const BLOCK = 32;

/** Scores a block of queries against every item by one product, and sums their weights S by one or two more. */
export function denseSweep(input: SweepInput): Sweep {
  const { workspace, points, probe, symmetric, items, queryOffset } = input;
  const { kernels } = workspace;
  const [rank, width] = [points.columns, probe.columns];
  const arrays = workspace.reserve({
    ...oracleLayout(items),
    packedPoints: [Float64Array, packedLength(rank, items)],
    packedProbe: [Float64Array, packedLength(items, width)],
    packedQueries: [Float64Array, packedLength(BLOCK, width)],
    queryRows: [Float64Array, BLOCK * Math.max(rank, width)],
    // Holds the distances, and then the weights.
    block: [Float64Array, BLOCK * items],
    // Holds each operand before it is packed, and then Sᵀ·Y_q.
    spare: [Float64Array, items * Math.max(rank, width)],
  });
  const { packedPoints, packedProbe, packedQueries, queryRows, block, spare, totals } = arrays;
  spare.set(points.data.subarray(0, items * rank));
  kernels.pack64(spare.byteOffset, rank, items, 1, rank, packedPoints.byteOffset);
  spare.set(probe.data.subarray(0, items * width));
  kernels.pack64(spare.byteOffset, items, width, width, 1, packedProbe.byteOffset);

  return function* (queries) {
    const oracle = input.createOracle(arrays);
    const sums = zeros(probe.rows, width);
    totals.fill(0);
    spare.fill(0);
    for (let first = 0; first < queries.length; first += BLOCK) {
      const count = Math.min(BLOCK, queries.length - first);
      for (let i = 0; i < count; i++) queryRows.set(rowOf(points, queryOffset + queries[first + i]), i * rank);
      kernels.distances64(queryRows.byteOffset, packedPoints.byteOffset, count, items, rank, block.byteOffset);
      for (let i = 0; i < count; i++) {
        const row = block.byteOffset + 8 * i * items;
        oracle.begin(queries[first + i]);
        oracle.rank(row);
        block.fill(0, i * items, (i + 1) * items);
        oracle.weigh(row);
      }
      // A query's weights add up to 0, so its row of U is −S·Y. In a symmetric product, Sᵀ·Y_q equals that term.
      kernels.product64(
        block.byteOffset,
        items,
        1,
        packedProbe.byteOffset,
        count,
        width,
        items,
        queryRows.byteOffset,
        false,
      );
      for (let i = 0; i < count; i++) {
        const at = (queryOffset + queries[first + i]) * width;
        for (let j = 0; j < width; j++) sums.data[at + j] -= (symmetric ? 2 : 1) * queryRows[i * width + j];
      }
      if (!symmetric) {
        for (let i = 0; i < count; i++) queryRows.set(rowOf(probe, queryOffset + queries[first + i]), i * width);
        kernels.pack64(queryRows.byteOffset, count, width, width, 1, packedQueries.byteOffset);
        kernels.product64(
          block.byteOffset,
          1,
          items,
          packedQueries.byteOffset,
          items,
          width,
          count,
          spare.byteOffset,
          true,
        );
      }
      yield;
    }
    addItemTerms(sums.data, totals, probe.data, spare, width);
    return { oracle, sums };
  };
}

function addItemTerms(
  sums: Float64Array,
  totals: Float64Array,
  probe: Float64Array,
  pulls: Float64Array,
  width: number,
): void {
  for (let item = 0, at = 0; item < totals.length; item++) {
    for (let j = 0; j < width; j++, at++) sums[at] += totals[item] * probe[at] - pulls[at];
  }
}
