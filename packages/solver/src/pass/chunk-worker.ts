import { columnDots, type DenseMatrix, dot, multiply, scaleInPlace, zeros } from '@mlrank/linalg';
import { Workspace } from '@mlrank/linalg/kernels';
import type { Loss } from '@mlrank/plugin';
import { createJudge, type Judge, queryOffsetOf } from '@mlrank/relevance';
import type { Task } from '../task.js';
import { denseSweep } from './dense-sweep.js';
import { type Embedding, embed } from './embedding.js';
import type { ChunkSums, PassData, PassRequest } from './job.js';
import { QueryOracle } from './query-oracle.js';
import { sparseSweep } from './sparse-sweep.js';
import type { Sweep } from './sweep.js';

// Beyond this Σ z², 32-bit sums could overflow.
const LARGEST_SPREAD = 1e70;

interface Prepared {
  request: PassRequest;
  embedding: Embedding;
  /** Absent if the points overflow. */
  sweep?: Sweep;
}

/** Computes chunks of passes, one at a time. Chunks of the same request object share their preparation. */
export class ChunkWorker {
  private readonly workspace = Workspace.acquire();
  private readonly judge: Judge;
  private prepared?: Prepared;

  constructor(
    private readonly data: PassData,
    private readonly loss: Loss,
  ) {
    this.judge = createJudge(data.relevance);
  }

  *compute(request: PassRequest, chunk: number): Task<ChunkSums> {
    if (this.prepared?.request !== request) this.prepared = this.prepare(request);
    const { embedding, sweep } = this.prepared;
    if (!sweep) return Float64Array.of(Infinity, 0);
    const { queries, chunks } = request;
    const [start, end] = [chunk, chunk + 1].map((index) => Math.floor((index * queries.length) / chunks));
    const { oracle, sums } = yield* sweep(queries.subarray(start, end));
    const output = this.outputOf(request, embedding, sums);
    const result = new Float64Array(2 + output.length);
    result.set([oracle.hingeSum, oracle.lossSum]);
    result.set(output, 2);
    return result;
  }

  close(): void {
    this.prepared = undefined;
    this.workspace.release();
  }

  private prepare(request: PassRequest): Prepared {
    const { data, workspace, judge, loss } = this;
    const embedding = embed(data, request);
    const { points } = embedding;
    if (!(dot(points.data, points.data) < LARGEST_SPREAD)) return { request, embedding };
    const sweep = (data.sparse ? sparseSweep : denseSweep)({
      workspace,
      points,
      probe: { value: zeros(points.rows, 0), gradient: points, plane: data.features }[request.output],
      symmetric: request.output === 'plane',
      items: data.relevance.items,
      queryOffset: queryOffsetOf(data.relevance),
      createOracle: (arrays) => new QueryOracle(workspace.kernels, arrays, judge, loss, data.k),
    });
    return { request, embedding, sweep };
  }

  private outputOf({ output, diagonal }: PassRequest, embedding: Embedding, sums: DenseMatrix): Float64Array {
    const { features } = this.data;
    if (output === 'value') return new Float64Array(0);
    if (output === 'plane') {
      return diagonal ? columnDots(features, sums) : multiply(features, sums, { transposeA: true }).data;
    }
    const gradient = embedding.pullBack(sums);
    scaleInPlace(gradient, -2);
    return gradient;
  }
}
