import { addScaled, columnMeans, type DenseMatrix, scaleInPlace, shiftColumns } from '@mlrank/linalg';
import { createJudge, type Judge, type Relevance, rankableQueries } from '@mlrank/relevance';
import { assemble, disassemble } from '../factor.js';
import type { Factor, Problem } from '../problem.js';
import type { Task } from '../task.js';
import type { OpenRunner, PassData, PassRequest, PassRunner } from './job.js';
import { askOracle } from './query-oracle.js';

/** ξ(V) ≥ offset − ⟨G, V⟩ for every V. `slopes` has G's diagonal blocks, as single rows if W is diagonal. */
export interface Plane {
  offset: number;
  slopes: DenseMatrix[];
}

export interface PassResult {
  xi: number;
  /** The mean Δ of the most violated rankings. */
  offset: number;
  /** ∂ξ/∂L or G, block by block. */
  blocks: DenseMatrix[];
}

/** Running totals over all the passes of one fit. */
export interface Tally {
  passes: number;
  oracleCalls: number;
  oracleSeconds: number;
}

// A pair scored on its own costs about as much as this many scored by a matrix product.
const SPARSE_COST = 4;
// Costs in multiply-adds: sorting and weighing one pair, and the least that is worth a chunk of its own.
const PAIR_COST = 100;
const LEAST_CHUNK_COST = 1e7;
const MOST_CHUNKS = 64;

function symmetrize({ rows: size, data }: DenseMatrix): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) data[i * size + j] = data[j * size + i] = (data[i * size + j] + data[j * size + i]) / 2;
  }
}

/** Oracle passes over one set of rows: the only way in which a solver sees the data. */
export class Passes {
  readonly queries: Int32Array;
  /** The number of query–item pairs in a full pass. */
  readonly pairs: number;
  readonly data: PassData;
  readonly judge: Judge;
  private readonly runner: PassRunner;

  /** Takes over `features`, and centres them where scores do not depend on it, to keep sums accurate. */
  constructor(
    private readonly problem: Problem,
    rows: { features: DenseMatrix; relevance: Relevance; singlePrecision?: boolean },
    open: OpenRunner,
    private readonly tally: Tally,
  ) {
    const { features, relevance, singlePrecision = false } = rows;
    if (!problem.cosine) shiftColumns(features, columnMeans(features));
    this.judge = createJudge(relevance);
    ({ queries: this.queries, pairs: this.pairs } = rankableQueries(relevance, this.judge));
    const sparse = SPARSE_COST * this.pairs < this.queries.length * relevance.items;
    const temperature = problem.cosine ? problem.temperature : null;
    this.data = { features, relevance, k: problem.k, temperature, sparse, singlePrecision };
    this.runner = open(this.data, problem.loss);
  }

  *run(factor: Factor, output: PassRequest['output'], queries: Int32Array = this.queries): Task<PassResult> {
    const started = performance.now();
    const { diagonal } = factor;
    const whole = assemble(factor);
    const chunks = this.chunkCount(whole, diagonal, output, queries.length);
    const [total, ...others] = yield* this.runner.run({ factor: whole, diagonal, output, queries, chunks });
    for (const sums of others) addScaled(total, 1, sums);
    scaleInPlace(total, 1 / queries.length);
    this.tally.passes++;
    this.tally.oracleCalls += queries.length;
    this.tally.oracleSeconds += (performance.now() - started) / 1000;

    const result = { xi: total[0], offset: total[1], blocks: [] };
    if (total.length === 2) return result;
    const { columns } = whole;
    const matrix = { rows: (total.length - 2) / columns, columns, data: total.subarray(2) };
    const square = output === 'plane' && !diagonal;
    if (square) symmetrize(matrix);
    const shapes = factor.blocks.map((block) => ({
      rows: square ? block.columns : block.rows,
      columns: block.columns,
    }));
    return { ...result, blocks: disassemble(matrix, shapes, diagonal) };
  }

  /** ξ at W = 0, and the least that ξ could be: the mean Δ of the worst and of the perfect ranking. */
  extremes(): { worst: number; perfect: number } {
    const { loss, k } = this.problem;
    const known = new Map<number, { worst: number; perfect: number }>();
    const sums = { worst: 0, perfect: 0 };
    for (const query of this.queries) {
      const shape = { relevant: this.judge.relevantCount(query), irrelevant: this.judge.irrelevantCount(query), k };
      const key = shape.relevant * (this.data.relevance.items + 1) + shape.irrelevant;
      let values = known.get(key);
      if (!values) {
        const tied = { relevant: new Float64Array(shape.relevant), irrelevant: new Float64Array(shape.irrelevant), k };
        const ahead = new Int32Array(shape.relevant);
        values = { worst: askOracle(loss, tied, ahead, shape), perfect: loss.value(ahead.fill(0), shape) };
        known.set(key, values);
      }
      sums.worst += values.worst;
      sums.perfect += values.perfect;
    }
    return { worst: sums.worst / this.queries.length, perfect: sums.perfect / this.queries.length };
  }

  close(): void {
    this.runner.close();
  }

  /** A power of two, as large as leaves each chunk's closing product a small part of its work. */
  private chunkCount(whole: DenseMatrix, diagonal: boolean, output: PassRequest['output'], queries: number): number {
    const { rows, columns } = this.data.features;
    const rank = diagonal ? columns : whole.rows;
    const width = { value: 0, gradient: rank, plane: columns }[output];
    const cost = ((this.pairs * queries) / this.queries.length) * (PAIR_COST + rank + width);
    const closingCost = rows * width * (10 + (diagonal ? 1 : columns));
    const affordable = Math.min(MOST_CHUNKS, queries, cost / Math.max(LEAST_CHUNK_COST, 12 * closingCost));
    return 2 ** Math.max(0, Math.floor(Math.log2(affordable)));
  }
}
