// The program of a worker thread. It claims parts until a run has none left.
import { type MessagePort, workerData } from 'node:worker_threads';
import { adoptBackend } from '../backend/choice.js';
import {
  CANCELLED,
  CLAIMED,
  ENDED,
  type FromThread,
  type OpenProgram,
  type PartWorker,
  type ToThread,
} from './messages.js';
import { tileWorker } from './tiles.js';

const { port, address }: { port: MessagePort; address: string | null } = workerData;
const programs = new Map<number | undefined, OpenProgram>([[undefined, tileWorker]]);
const workers = new Map<number, PartWorker<never, unknown>>();
let underWay: Int32Array | undefined;

function endPart(): void {
  if (!underWay) return;
  Atomics.add(underWay, ENDED, 1);
  Atomics.notify(underWay, ENDED);
  underWay = undefined;
}

function close(job: number): void {
  workers.get(job)?.close();
  workers.delete(job);
}

/** An answer's arrays are its own, so they are moved rather than copied. */
function buffersOf(answer: unknown): ArrayBuffer[] {
  return Object.values(answer ?? {}).flatMap((value) => (value?.buffer instanceof ArrayBuffer ? value.buffer : []));
}

function help({ job, run, request, parts, counters }: ToThread & { type: 'run' }): void {
  for (let worker = workers.get(job); worker; worker = workers.get(job)) {
    const part = Atomics.add(counters, CLAIMED, 1);
    if (part >= parts) return;
    underWay = counters;
    try {
      const work = worker.compute(request as never, part);
      let step = work.next();
      while (!step.done && !Atomics.load(counters, CANCELLED)) step = work.next();
      if (step.done) port.postMessage({ run, part, answer: step.value } satisfies FromThread, buffersOf(step.value));
    } catch {
      // The main thread does the part again, and reports the error if it is a real one.
      close(job);
    }
    endPart();
  }
}

async function handle(message: ToThread): Promise<void> {
  if (message.type === 'run') help(message);
  else if (message.type === 'close') close(message.job);
  else if (message.type === 'open') {
    const open = programs.get(message.program) as OpenProgram;
    workers.set(message.job, await open(message.setup as never, address));
  } else {
    const module = { exports: {} as { open: OpenProgram } };
    new Function('module', 'exports', 'require', message.source)(module, module.exports, require);
    programs.set(message.program, module.exports.open);
  }
}

adoptBackend(address);
// A plugin may end the thread in the middle of a part.
process.on('exit', endPart);
let queue = Promise.resolve();
port.on('message', (message: ToThread) => {
  // A job that cannot be opened here is left to the main thread.
  queue = queue.then(() => handle(message)).catch(() => {});
});
