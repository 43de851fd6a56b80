import type { DenseMatrix } from '@mlrank/linalg';
import { packedLength } from '@mlrank/linalg/kernels';
import { oracleLayout } from './query-oracle.js';
import type { Sweep, SweepInput } from './sweep.js';

type Floats = Float64Array | Float32Array;

const BLOCK = 32;

/** Rows (x, ‖x‖²). Their products with (−2q, 1) are the squared distances less ‖q‖², which no ranking depends on. */
function writeItems(target: Float64Array, { columns, data }: DenseMatrix, items: number): void {
  for (let item = 0, from = 0, to = 0; item < items; item++) {
    let squares = 0;
    for (let j = 0; j < columns; j++, from++) {
      squares += data[from] * data[from];
      target[to++] = data[from];
    }
    target[to++] = squares;
  }
}

function writeQueries(target: Float64Array, { columns, data }: DenseMatrix, rows: Int32Array): void {
  for (let i = 0, to = 0; i < rows.length; i++) {
    for (let j = 0; j < columns; j++) target[to++] = -2 * data[rows[i] * columns + j];
    target[to++] = 1;
  }
}

function writeRows(target: Floats, { columns, data }: DenseMatrix, rows: Int32Array): void {
  for (let i = 0; i < rows.length; i++)
    target.set(data.subarray(rows[i] * columns, (rows[i] + 1) * columns), i * columns);
}

function addRows({ columns, data }: DenseMatrix, rows: Int32Array, factor: number, source: Floats): void {
  for (let i = 0; i < rows.length; i++) {
    for (let j = 0; j < columns; j++) data[rows[i] * columns + j] += factor * source[i * columns + j];
  }
}

/**
 * Scores a block of queries against every item by one product, and sums their weights S by one or two more.
 * Scores and planes are exact, as objectives and bounds rest on them; a gradient only steers, and takes 32 bits.
 */
export function denseSweep(input: SweepInput): Sweep {
  const { workspace, points, probe, symmetric, items, queryOffset } = input;
  const { kernels } = workspace;
  const [depth, width] = [points.columns + 1, probe.columns];
  const type = symmetric ? Float64Array : Float32Array;
  const [pack, product] = symmetric ? [kernels.pack64, kernels.product64] : [kernels.pack32, kernels.product32];
  const arrays = workspace.reserve({
    ...oracleLayout(items),
    itemPoints: [Float64Array, items * depth],
    packedPoints: [Float64Array, packedLength(depth, items)],
    queryPoints: [Float64Array, BLOCK * depth],
    distances: [Float64Array, BLOCK * items],
    weights: [type, BLOCK * items],
    packedProbe: [type, packedLength(items, width)],
    packedQueries: [type, packedLength(BLOCK, width)],
    queryRows: [type, BLOCK * width],
    // Holds Y, and then, unless the sum is symmetric, Sᵀ·Y_q.
    pulls: [type, items * width],
    sums: [Float64Array, probe.rows * width],
  });
  const { itemPoints, packedPoints, queryPoints, distances, weights, packedProbe, packedQueries, queryRows, pulls } =
    arrays;
  writeItems(itemPoints, points, items);
  kernels.pack64(itemPoints.byteOffset, depth, items, 1, depth, packedPoints.byteOffset);
  pulls.set(probe.data.subarray(0, items * width));
  pack(pulls.byteOffset, items, width, width, 1, packedProbe.byteOffset);

  return function* (queries) {
    const oracle = input.createOracle(arrays);
    const sums = { rows: probe.rows, columns: width, data: arrays.sums.fill(0) };
    arrays.totals.fill(0);
    if (!symmetric) pulls.fill(0);
    for (let first = 0; first < queries.length; first += BLOCK) {
      const rows = queries.subarray(first, first + BLOCK).map((query) => queryOffset + query);
      const count = rows.length;
      writeQueries(queryPoints, points, rows);
      kernels.product64(
        queryPoints.byteOffset,
        depth,
        1,
        packedPoints.byteOffset,
        count,
        items,
        depth,
        distances.byteOffset,
        false,
      );
      weights.fill(0);
      for (let i = 0; i < count; i++) {
        oracle.begin(queries[first + i]);
        oracle.solve(distances.byteOffset + 8 * i * items);
        oracle.weigh(weights.byteOffset + type.BYTES_PER_ELEMENT * i * items, !symmetric);
      }
      // A query's weights add up to 0, so its row of U is −S·Y. In a symmetric product, Sᵀ·Y_q equals that term.
      product(weights.byteOffset, items, 1, packedProbe.byteOffset, count, width, items, queryRows.byteOffset, false);
      addRows(sums, rows, symmetric ? -2 : -1, queryRows);
      if (!symmetric) {
        writeRows(queryRows, probe, rows);
        pack(queryRows.byteOffset, count, width, width, 1, packedQueries.byteOffset);
        product(weights.byteOffset, 1, items, packedQueries.byteOffset, items, width, count, pulls.byteOffset, true);
      }
      yield;
    }
    const [Y, stride, pulled] = symmetric
      ? [pulls.byteOffset, width, 0]
      : [itemPoints.byteOffset, depth, pulls.byteOffset];
    kernels.addItemTerms(arrays.sums.byteOffset, items, width, arrays.totals.byteOffset, Y, stride, pulled);
    return { oracle, sums };
  };
}
