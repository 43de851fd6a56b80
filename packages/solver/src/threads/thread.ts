// The program of a worker thread. It claims chunks until a pass has none left.
import { type MessagePort, workerData } from 'node:worker_threads';
import { ChunkWorker } from '../pass/chunk-worker.js';
import type { ChunkSums } from '../pass/job.js';
import { runTask } from '../task.js';
import { ANSWERED, CLAIMED, type FromThread, type ToThread } from './messages.js';
import { unpackLoss } from './portable-loss.js';

const port: MessagePort = workerData;
const workers = new Map<number, ChunkWorker>();

function close(runner: number): void {
  workers.get(runner)?.close();
  workers.delete(runner);
}

function help({ runner, pass, request, counters }: ToThread & { type: 'pass' }): void {
  for (let worker = workers.get(runner); worker; worker = workers.get(runner)) {
    const chunk = Atomics.add(counters, CLAIMED, 1);
    if (chunk >= request.chunks) return;
    let sums: ChunkSums | undefined;
    try {
      sums = runTask(worker.compute(request, chunk));
    } catch {
      // The main thread does the chunk again, and reports the error if it is a real one.
      close(runner);
    }
    port.postMessage({ pass, chunk, sums } satisfies FromThread);
    Atomics.add(counters, ANSWERED, 1);
    Atomics.notify(counters, ANSWERED);
  }
}

port.on('message', (message: ToThread) => {
  if (message.type === 'pass') help(message);
  else if (message.type === 'close') close(message.runner);
  else {
    try {
      workers.set(message.runner, new ChunkWorker(message.data, unpackLoss(message.loss, message.data.k)));
    } catch {
      // The loss does not work here, so its chunks are left to the main thread.
    }
  }
});
