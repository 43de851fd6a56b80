import type { Task } from '../task.js';

/** Computes the numbered parts of requests. A part's answer must not depend on the thread, or on the other parts. */
export interface PartWorker<Request, Answer> {
  compute(request: Request, part: number): Task<Answer>;
  close(): void;
}

/** How another thread gets a PartWorker. */
export interface Program {
  /** A CommonJS bundle that exports `open`, or nothing for linalg's own. */
  source?: string;
  /** What `open` is given, beside the address of the back end. */
  setup?: unknown;
}

export type OpenProgram = (
  setup: never,
  backendAddress: string | null,
) => Promise<PartWorker<never, unknown>> | PartWorker<never, unknown>;

/** Slots of a run's shared counters: parts handed out, parts that other threads have ended, and a flag to give up. */
export const CLAIMED = 0;
export const ENDED = 1;
export const CANCELLED = 2;

export type ToThread =
  | { type: 'load'; program: number; source: string }
  | { type: 'open'; job: number; program?: number; setup: unknown }
  | { type: 'run'; job: number; run: number; request: unknown; parts: number; counters: Int32Array }
  | { type: 'close'; job: number };

/** A part that failed sends nothing. */
export interface FromThread {
  run: number;
  part: number;
  answer: unknown;
}
