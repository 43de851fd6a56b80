import { findAnchor } from './anchor.js';
import type { Fit } from './fit.js';
import { type Frame, frameOf } from './frame.js';
import { measureGeometry, type RankedRows } from './geometry.js';
import { createPenalty, ownPenalty, type Penalty } from './penalty.js';
import type { Factor, Problem } from './problem.js';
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

/** The weight of the trace that a plugin's own term is like, judged by its value at W = I. */
function ownWeight({ regularizer, widths, features }: Problem): number {
  if (!regularizer.value) return 0;
  const ones = widths.map((width) => ({ rows: 1, columns: width, data: new Float64Array(width).fill(1) }));
  return Math.abs(ownPenalty(regularizer)({ diagonal: true, blocks: ones })) / features.columns || 1;
}

export function* surveyLandscape(fit: Fit, ranked: RankedRows, rank: number, warm?: Factor): Task<Landscape> {
  const { problem } = fit;
  const { regularizer, diagonal, C } = problem;
  const { trace = 0, frobenius = 0, prior = 0 } = regularizer;
  const anchor = prior ? yield* findAnchor(problem) : undefined;
  const stiffness = (trace + frobenius + (anchor ? prior / anchor.scale ** 2 : 0) + ownWeight(problem)) / (C || 1);
  const geometry = yield* measureGeometry(problem, ranked, fit.random);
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
