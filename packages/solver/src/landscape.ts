import type { Judge } from '@mlrank/relevance';
import { findAnchor } from './anchor.js';
import type { Fit } from './fit.js';
import { type Frame, frameOf } from './frame.js';
import { measureGeometry } from './geometry.js';
import { createPenalty, type Penalty } from './penalty.js';
import type { Factor } from './problem.js';
import { discriminantStart, refreshedStart } from './start.js';
import type { Task } from './task.js';

/** What a method that descends on L needs to know before its first step. */
export interface Landscape {
  penalty: Penalty;
  frames: Frame[];
  /** R's weight on a column of L, divided by C. */
  stiffness: number;
  /** Whether rows may be rotated, dropped and added: a prior ties each row to its anchor. */
  freeRank: boolean;
  start: Factor;
}

export function* surveyLandscape(
  fit: Fit,
  judge: Judge,
  queries: Int32Array,
  rank: number,
  warm?: Factor,
): Task<Landscape> {
  const { problem } = fit;
  const { regularizer, diagonal, C } = problem;
  const { trace = 0, frobenius = 0, prior = 0 } = regularizer;
  const anchor = prior ? yield* findAnchor(problem) : undefined;
  const known = trace + frobenius + (anchor ? prior / anchor.scale ** 2 : 0);
  // The weight of a plugin's own term is not known, and is taken to be like the trace's.
  const stiffness = (known || (regularizer.value ? 1 : 0)) / (C || 1);
  const geometry = yield* measureGeometry(problem, judge, queries, fit.random);
  const frames = geometry.map((block) => frameOf(block, () => stiffness));
  yield;
  let start: Factor;
  if (anchor) {
    const fits = warm?.blocks.every((block, index) => block.rows === anchor.factor.blocks[index].rows);
    start = warm && fits ? warm : anchor.factor;
  } else {
    const rows = Math.min(rank, problem.dimensions, problem.features.columns);
    start = warm ? refreshedStart(warm, frames, rows) : discriminantStart(frames, diagonal, rows);
  }
  return { penalty: createPenalty(regularizer, anchor), frames, stiffness, freeRank: !anchor && !diagonal, start };
}
