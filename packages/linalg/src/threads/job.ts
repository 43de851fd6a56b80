import type { Task } from '../task.js';
import { CANCELLED, CLAIMED, ENDED, type PartWorker, type Program } from './messages.js';
import { enterPool, hasThreads, leavePool, type Thread, threadsUpTo } from './pool.js';

// A thread takes about this long to start and warm up, so it is started once as much work could have been shared.
const SOLO_MILLISECONDS = 400;
const WAIT_MILLISECONDS = 2;

let lastId = 0;
let shareableMilliseconds = 0;
// Jobs may share a thread, so each answer is filed under the run that awaits it.
const awaited = new Map<number, Map<number, unknown>>();

function collect(threads: readonly Thread[]): void {
  for (const thread of threads) {
    for (let sent = thread.receive(); sent; sent = thread.receive()) awaited.get(sent.run)?.set(sent.part, sent.answer);
  }
}

/**
 * Fork and join. This thread and its helpers claim parts from one counter. This thread never waits for a helper to
 * start, and does again any part that a helper fails on, so the answers are the same with any number of threads.
 */
export class Job<Request, Answer> {
  private readonly id = ++lastId;
  private helpers?: Thread[];

  /** `program` is asked for when helpers are first wanted, and gives nothing if the work cannot leave this thread. */
  constructor(
    private readonly local: PartWorker<Request, Answer>,
    private readonly threads: number,
    private readonly program: () => Program | undefined,
  ) {
    enterPool();
  }

  private recruit(): Thread[] {
    if (this.helpers) return this.helpers;
    const program = this.threads > 1 ? this.program() : undefined;
    this.helpers = program ? threadsUpTo(this.threads - 1) : [];
    const source = program?.source;
    for (const { programs, send } of this.helpers) {
      if (source && !programs.has(source)) {
        send({ type: 'load', program: programs.size, source });
        programs.set(source, programs.size);
      }
      send({ type: 'open', job: this.id, program: source ? programs.get(source) : undefined, setup: program?.setup });
    }
    return this.helpers;
  }

  /** The answer to every part, in order. Large arrays in the request should be in shared memory. */
  *run(request: Request, parts: number): Task<Answer[]> {
    const shareable = parts > 1 && this.threads > 1 && typeof SharedArrayBuffer !== 'undefined';
    const counters = new Int32Array(shareable ? new SharedArrayBuffer(12) : new ArrayBuffer(12));
    const run = ++lastId;
    const answers = new Map<number, Answer>();
    const started = performance.now();
    let helpers: Thread[] | undefined;
    let own = 0;
    /** Hands out no more parts, and returns how many the helpers took. */
    const closeClaims = (): number => Math.min(parts, Atomics.exchange(counters, CLAIMED, parts)) - own;
    const isBusy = (taken: number): boolean => {
      const ended = Atomics.load(counters, ENDED);
      return ended < taken && Boolean(Atomics.wait(counters, ENDED, ended, WAIT_MILLISECONDS));
    };
    let taken: number | undefined;
    awaited.set(run, answers);
    try {
      for (;;) {
        const isWorthIt = hasThreads() || shareableMilliseconds + performance.now() - started > SOLO_MILLISECONDS;
        if (shareable && !helpers && isWorthIt) {
          helpers = this.recruit();
          for (const helper of helpers) helper.send({ type: 'run', job: this.id, run, request, parts, counters });
        }
        const part = Atomics.add(counters, CLAIMED, 1);
        if (part >= parts) break;
        own++;
        answers.set(part, yield* this.local.compute(request, part));
      }
      if (shareable) shareableMilliseconds += performance.now() - started;
      taken = closeClaims();
      while (isBusy(taken)) yield;
      collect(helpers ?? []);
      const ordered: Answer[] = [];
      for (let part = 0; part < parts; part++)
        ordered.push(answers.has(part) ? (answers.get(part) as Answer) : yield* this.local.compute(request, part));
      return ordered;
    } finally {
      // No helper may still use the request's memory once this returns.
      Atomics.store(counters, CANCELLED, 1);
      taken ??= closeClaims();
      while (isBusy(taken));
      awaited.delete(run);
    }
  }

  close(): void {
    this.local.close();
    for (const helper of this.helpers ?? []) helper.send({ type: 'close', job: this.id });
    leavePool();
  }
}
