// Scores of held-out queries against all the documents, as `test` would give them.
import { columnsOf, estimate } from '@mlrank/core/internal';
import { meanOf, scoreQueries } from '@mlrank/evaluation/internal';
import { indexRange } from '@mlrank/linalg';
import { type FloatMatrix, normalized, pickRows, product, type Task } from '@mlrank/linalg/kernels';
import type { Target } from '../blend/measure.js';
import { applyShift } from '../model/shift.js';
import type { Validated } from '../model/summary.js';
import { blend, type Form, type Weights } from '../moves/moves.js';
import type { Fold } from './fold.js';
import type { Problem } from './problem.js';
import { projectionFor } from './shorten.js';

/** The measure of each held-out query, fold by fold. */
export function* scoreHeldOut(
  problem: Problem,
  folds: readonly Fold[],
  { form, byGroup, dimensions }: { form: Form; byGroup: readonly Weights[]; dimensions?: number },
  target: Target,
): Task<number[]> {
  const scores: number[][] = [];
  for (const { moves, features, relevance, groups, queries: held } of folds) {
    const own: number[] = new Array(held.length);
    for (const group of new Set(groups)) {
      const shifts = blend(moves, form, byGroup[group]);
      const moved = (rows: ArrayLike<number>): FloatMatrix =>
        applyShift(shifts.queries, pickRows(problem.queries.rows, rows), features);
      let sides = [applyShift(shifts.documents, problem.documents.rows, features), moved(held)];
      if (dimensions) {
        const isHeld = new Set(held);
        const kept = indexRange(0, problem.relevance.queries).filter((query) => !isHeld.has(query));
        const projection = projectionFor(sides[0], moved(kept), dimensions);
        sides = sides.map((rows) => product(rows, projection, { transposeB: true }));
      }
      const [corpus, queries] = sides.map(normalized);
      const only = indexRange(0, held.length).filter((at) => groups[at] === group);
      const found = yield* scoreQueries({ corpus, queries, relevance, ks: [target.k], only });
      const [column] = columnsOf(found, target.for);
      for (const [at, query] of found.queries.entries()) own[query] = column[at];
    }
    scores.push(own);
  }
  return scores.flat();
}

export function compare(scores: readonly number[], baseline: readonly number[]): Validated {
  const { mean, standardError } = estimate(scores.map((score, at) => score - baseline[at]));
  return {
    queries: scores.length,
    baseline: meanOf(baseline),
    score: meanOf(scores),
    gain: mean,
    gainError: standardError,
  };
}
