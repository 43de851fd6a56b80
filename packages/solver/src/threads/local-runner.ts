import type { Loss } from '@mlrank/plugin';
import { ChunkWorker } from '../pass/chunk-worker.js';
import type { ChunkSums, OpenRunner, PassData, PassRequest, PassRunner } from '../pass/job.js';
import type { Task } from '../task.js';
import { ANSWERED, CLAIMED } from './messages.js';
import { borrowThreads, returnThreads, type Thread } from './pool.js';
import { packLoss } from './portable-loss.js';

// A thread takes over 100 ms to start and warm up, so it is called in only after some work that could have been
// shared: a little if a pass has many pairs, and otherwise more than a small fit takes.
const MANY_PAIRS = 1e6;
const SOLO_MILLISECONDS = { large: 40, small: 200 };
const WAIT_MILLISECONDS = 2;
const LEAST_PATIENCE_MILLISECONDS = 1000;

let lastId = 0;
let shareableMilliseconds = 0;
// Runners may share a thread, so each answer is filed under the pass that awaits it.
const awaited = new Map<number, ChunkSums[]>();

function collect(threads: Thread[]): void {
  for (const thread of threads) {
    for (let answer = thread.receive(); answer; answer = thread.receive()) {
      const results = awaited.get(answer.pass);
      if (results && answer.sums) results[answer.chunk] = answer.sums;
    }
  }
}

function shared(data: PassData): PassData {
  const copy = new Float64Array(new SharedArrayBuffer(data.features.data.byteLength));
  copy.set(data.features.data);
  return { ...data, features: { ...data.features, data: copy } };
}

/**
 * This thread and its helpers claim chunks from one counter. This thread never waits for a helper to start, and
 * does again any chunk that a helper fails on or sits on, so the result is the same with any number of them.
 */
class LocalRunner implements PassRunner {
  private readonly id = ++lastId;
  private readonly worker: ChunkWorker;
  private helpers?: Thread[];

  constructor(
    private readonly data: PassData,
    private readonly loss: Loss,
    private readonly threads: number,
  ) {
    this.worker = new ChunkWorker(data, loss);
  }

  *run(request: PassRequest): Task<ChunkSums[]> {
    const { chunks } = request;
    const { queries, items } = this.data.relevance;
    const solo = SOLO_MILLISECONDS[queries * items < MANY_PAIRS ? 'small' : 'large'];
    const shareable = chunks > 1 && this.threads > 1;
    const counters = new Int32Array(shareable ? new SharedArrayBuffer(8) : new ArrayBuffer(8));
    const pass = ++lastId;
    const results: ChunkSums[] = [];
    const started = performance.now();
    let helpers: Thread[] | undefined;
    let ownChunks = 0;
    awaited.set(pass, results);
    try {
      while (Atomics.load(counters, CLAIMED) < chunks) {
        if (shareable && !helpers && shareableMilliseconds + performance.now() - started > solo) {
          this.helpers ??= this.callHelpers();
          helpers = this.helpers;
          for (const helper of helpers) helper.send({ type: 'pass', runner: this.id, pass, request, counters });
        }
        const chunk = Atomics.add(counters, CLAIMED, 1);
        if (chunk >= chunks) break;
        results[chunk] = yield* this.worker.compute(request, chunk);
        ownChunks++;
      }
      const elapsed = performance.now() - started;
      if (shareable) shareableMilliseconds += elapsed;
      const deadline = performance.now() + Math.max(LEAST_PATIENCE_MILLISECONDS, elapsed);
      for (let answered = Atomics.load(counters, ANSWERED); answered < chunks - ownChunks; ) {
        if (performance.now() > deadline) break;
        Atomics.wait(counters, ANSWERED, answered, WAIT_MILLISECONDS);
        yield;
        answered = Atomics.load(counters, ANSWERED);
      }
      collect(helpers ?? []);
      for (let chunk = 0; chunk < chunks; chunk++) results[chunk] ??= yield* this.worker.compute(request, chunk);
      return results;
    } finally {
      Atomics.store(counters, CLAIMED, chunks);
      awaited.delete(pass);
    }
  }

  close(): void {
    this.worker.close();
    if (!this.helpers) return;
    for (const helper of this.helpers) helper.send({ type: 'close', runner: this.id });
    returnThreads();
  }

  private callHelpers(): Thread[] {
    const loss = packLoss(this.loss, this.data.k);
    const helpers = borrowThreads(loss ? this.threads - 1 : 0);
    if (!loss || helpers.length === 0) return helpers;
    const data = shared(this.data);
    for (const helper of helpers) helper.send({ type: 'open', runner: this.id, data, loss });
    return helpers;
  }
}

/** Runs passes in this process, on up to `threads` threads. */
export function localRunner(threads: number): OpenRunner {
  return (data, loss) => new LocalRunner(data, loss, typeof SharedArrayBuffer === 'undefined' ? 1 : threads);
}
