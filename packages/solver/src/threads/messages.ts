import type { ChunkSums, PassData, PassRequest } from '../pass/job.js';
import type { PortableLoss } from './portable-loss.js';

/** Slots of a pass's shared counters: chunks handed out, and chunks answered. */
export const CLAIMED = 0;
export const ANSWERED = 1;

export type ToThread =
  | { type: 'open'; runner: number; data: PassData; loss: PortableLoss }
  | { type: 'pass'; runner: number; pass: number; request: PassRequest; counters: Int32Array }
  | { type: 'close'; runner: number };

export interface FromThread {
  pass: number;
  chunk: number;
  /** Absent if the thread failed on the chunk. */
  sums?: ChunkSums;
}
