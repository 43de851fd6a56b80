export { principalRows } from './factor.js';
export type { SolveOptions } from './fit.js';
export { ChunkWorker } from './pass/chunk-worker.js';
export type { ChunkSums, OpenRunner, PassData, PassRequest } from './pass/job.js';
export type { Factor, Progress } from './problem.js';
export { type Solution, solve } from './solve.js';
export { Interrupted, runTask, runTaskAsync, type Task, waitFor } from './task.js';
export { localRunner } from './threads/local-runner.js';
export { availableThreads } from './threads/pool.js';
