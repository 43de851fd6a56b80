export { Interrupted, runTask, runTaskAsync, type Task, waitFor } from '@mlrank/linalg/kernels';
export { principalRows } from './metric/factor.js';
export type { ChunkSums, PassData, PassRequest, Workers } from './pass/chunk.js';
export { ChunkWorker } from './pass/chunk-worker.js';
export { Pass } from './pass/pass.js';
export type { Factor, Progress, SolveOptions } from './problem.js';
export { type Solution, solve } from './solve.js';
