import { oracleLayout } from './query-oracle.js';
import type { Sweep, SweepInput } from './sweep.js';

const QUERIES_BETWEEN_PAUSES = 256;

/** Works pair by pair, so that the cost follows the number of judged pairs. */
export function sparseSweep(input: SweepInput): Sweep {
  const { workspace, points, probe, items, queryOffset } = input;
  const { kernels } = workspace;
  const arrays = workspace.reserve({
    ...oracleLayout(items),
    pointRows: [Float64Array, points.data.length],
    ownProbeRows: [Float64Array, probe === points ? 0 : probe.data.length],
    sums: [Float64Array, probe.data.length],
    distances: [Float64Array, items],
    weights: [Float64Array, items],
  });
  const { pointRows, sums, distances, weights, candidates, ranked } = arrays;
  const probeRows = probe === points ? pointRows : arrays.ownProbeRows;
  pointRows.set(points.data);
  probeRows.set(probe.data);

  return function* (queries) {
    const oracle = input.createOracle(arrays);
    sums.fill(0);
    for (let i = 0; i < queries.length; i++) {
      const row = queryOffset + queries[i];
      const judged = oracle.begin(queries[i]);
      kernels.pairDistances(
        pointRows.byteOffset,
        points.columns,
        row,
        candidates.byteOffset,
        judged,
        distances.byteOffset,
      );
      oracle.solve(distances.byteOffset);
      const weighed = oracle.weigh(weights.byteOffset);
      kernels.pairDifferences(
        probeRows.byteOffset,
        probe.columns,
        row,
        ranked.byteOffset,
        weighed,
        weights.byteOffset,
        sums.byteOffset,
      );
      if (i % QUERIES_BETWEEN_PAUSES === 0) yield;
    }
    return { oracle, sums: { ...probe, data: sums } };
  };
}
