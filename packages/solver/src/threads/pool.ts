import type { MessagePort, Worker } from 'node:worker_threads';
import { threadSource } from '../generated/thread.js';
import type { FromThread, ToThread } from './messages.js';

export interface Thread {
  send(message: ToThread): void;
  /** The next answer, if one has arrived. */
  receive(): FromThread | undefined;
}

const IDLE_MILLISECONDS = 5000;

// Looked up at run time, so that bundles for the browser do not see the import.
const builtin: NodeJS.Process['getBuiltinModule'] | undefined = globalThis.process?.getBuiltinModule;

let pool: { worker: Worker; port: MessagePort; thread: Thread }[] = [];
let borrowers = 0;
let idleTimer: NodeJS.Timeout | undefined;

/** The number of threads that can run at once: 1 in a browser. */
export function availableThreads(): number {
  return builtin?.('node:os').availableParallelism() ?? 1;
}

function startThread({ MessageChannel, Worker, receiveMessageOnPort }: typeof import('node:worker_threads')): void {
  const { port1: port, port2 } = new MessageChannel();
  const worker = new Worker(threadSource, { eval: true, workerData: port2, transferList: [port2], execArgv: [] });
  // A thread that dies answers nothing, and its chunks are then done again.
  worker.on('error', () => {
    pool = pool.filter((entry) => entry.worker !== worker);
  });
  worker.unref();
  const thread: Thread = {
    send: (message) => port.postMessage(message),
    receive: () => receiveMessageOnPort(port)?.message,
  };
  pool.push({ worker, port, thread });
}

/** Up to `count` threads, which may still be starting. Call `returnThreads` when done with them. */
export function borrowThreads(count: number): Thread[] {
  borrowers++;
  clearTimeout(idleTimer);
  try {
    while (builtin && pool.length < count) startThread(builtin('node:worker_threads'));
  } catch {
    // Where threads are forbidden or used up, the work goes on with fewer.
  }
  return pool.slice(0, count).map(({ thread }) => thread);
}

export function returnThreads(): void {
  if (--borrowers > 0 || pool.length === 0) return;
  idleTimer = setTimeout(() => {
    for (const { worker, port } of pool.splice(0)) {
      port.close();
      void worker.terminate();
    }
  }, IDLE_MILLISECONDS).unref();
}
