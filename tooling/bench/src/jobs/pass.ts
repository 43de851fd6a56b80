import { createRandom, indexRange } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { fromLabels } from '@mlrank/relevance';
import { Pass, runTask } from '@mlrank/solver';
import { leastSeconds } from './kernels.js';

interface PassJob {
  rows: number;
  width: number;
  classes: number;
}

const RUNS = 7;
// Distances between classes are a few margins, as they are in the course of a fit.
const SQUARED_LENGTH = 2;

/** The least seconds of a pass with its gradient, in 32 bits on one thread, and the MAP oracle's share of a pass. */
export function pass({ rows, width, classes }: PassJob): { seconds: number; oracleShare: number } {
  const random = createRandom(0);
  const labels = Array.from({ length: rows }, (_, row) => row % classes);
  const centres = Float64Array.from({ length: classes * width }, random.normal);
  const scale = Math.sqrt(SQUARED_LENGTH / (2 * width));
  const data = Float32Array.from(
    { length: rows * width },
    (_, at) => scale * (centres[at % centres.length] + random.normal()),
  );
  const pool = {
    relevance: fromLabels({ count: rows, labels }),
    queries: indexRange(0, rows),
    pairs: rows * (rows - 1),
  };
  let inOracle = 0;
  const oracle: typeof map.oracle = (query, ahead) => {
    const started = performance.now();
    map.oracle(query, ahead);
    inOracle += performance.now() - started;
  };
  const engine = new Pass({ pools: [pool], k: 3, temperature: null }, { ...map, oracle }, { threads: 1 });
  const vectors = engine.team.copy('vectors', Float32Array, { rows, columns: width, data });
  const started = performance.now();
  const seconds = leastSeconds(RUNS, () => runTask(engine.run(vectors, 'gradient')));
  const oracleShare = inOracle / (performance.now() - started);
  engine.close();
  return { seconds, oracleShare };
}
