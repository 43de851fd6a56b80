import { type MinimizeResult, minimize, type Objective } from './minimize.js';
import type { Minimizer } from './minimizer.js';

export interface MinimizeHistory extends MinimizeResult {
  /** f and x after each iteration. */
  values: number[];
  points: number[][];
}

/** Runs a minimiser as `minimize` does, and keeps its whole path. */
export function minimizeWithHistory(
  objective: Objective,
  start: ArrayLike<number>,
  minimizer: Minimizer,
): MinimizeHistory {
  const values: number[] = [];
  const points: number[][] = [];
  const result = minimize(objective, start, minimizer, (x, value) => {
    values.push(value);
    points.push(Array.from(x));
  });
  return { ...result, values, points };
}
