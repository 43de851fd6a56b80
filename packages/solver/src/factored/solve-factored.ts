import { selectRows } from '@mlrank/linalg';
import { boundFromPlane, mixPlanes } from '../bound.js';
import { rankOf } from '../factor.js';
import type { Fit } from '../fit.js';
import { surveyLandscape } from '../landscape.js';
import type { Passes, Plane } from '../pass/passes.js';
import type { Factor } from '../problem.js';
import type { Task } from '../task.js';
import { type Descent, descend, type Terrain } from './descend.js';
import { dropFeatures, keepStrongest } from './drop-features.js';
import { growRank } from './grow-rank.js';
import { evaluateFactor } from './objective.js';
import { descendOnSamples, sampleSizes } from './samples.js';

const FIRST_RANK = 64;
// The limit on a descent that further rounds will finish.
const ROUGH_PASSES = 60;
// Above this width an exact eigenvalue takes longer than the fit.
const WIDEST_BOUND = 256;

interface Round {
  zeroObjective: number;
  /** Whether planes give lower bounds. */
  provable: boolean;
  warm?: Factor;
  /** Above 1, a rough solution will do. */
  slack: number;
}

/** With many pairs, few classes start with few rows: the optimum seldom needs more than two for each class. */
function firstRank({ problem: { relevance } }: Fit, passes: Passes): number {
  const byClass =
    relevance.kind === 'labels' && sampleSizes(passes).length > 0 ? 2 * relevance.labelCount + 8 : Infinity;
  return Math.min(FIRST_RANK, byClass);
}

function* planeAt({ fit, passes }: Terrain, { best }: Descent): Task<Plane> {
  if (!best.plane) {
    const { offset, blocks } = yield* passes.run(best.factor, 'plane');
    best.plane = { offset, slopes: blocks };
    fit.report(best.objective, 0);
  }
  return best.plane;
}

function* raiseBound(terrain: Terrain, descent: Descent): Task<void> {
  const { fit, problem } = terrain;
  const { diagonal, regularizer, C, widths } = problem;
  if ((!diagonal && Math.max(...widths) > WIDEST_BOUND) || (fit.outOfPasses && !descent.best.plane)) return;
  const { planes } = descent;
  const tried = [yield* planeAt(terrain, descent)];
  // Near a kink the planes on its two sides cancel, so their mean often proves more than either.
  if (planes.length > 1)
    tried.push(
      mixPlanes(
        planes,
        planes.map(() => 1 / planes.length),
      ),
    );
  fit.lowerBound = Math.max(...tried.map((plane) => boundFromPlane(plane, diagonal, regularizer, C)));
}

/**
 * Quasi-Newton descent on the factor L: first on growing samples of the queries, then on all of them. L starts
 * with few rows, loses those that fade, and gains more if the optimum needs them. The result is left in `fit`.
 */
export function* solveFactored(fit: Fit, passes: Passes, { zeroObjective, provable, warm, slack }: Round): Task<void> {
  const { problem, tolerance } = fit;
  const { C, dimensions, features } = problem;
  const { penalty, frames, stiffness, freeRank, start } = yield* surveyLandscape(
    fit,
    {
      features: { gather: (indices) => selectRows(passes.data.features, indices) },
      judge: passes.judge,
      queries: passes.queries,
    },
    firstRank(fit, passes),
    warm,
  );
  const terrain: Terrain = { fit, problem, passes, penalty, frames, freeRank, zeroObjective };
  const sampled = yield* descendOnSamples(terrain, start, warm ? [] : sampleSizes(passes));
  if (!sampled) return;
  if (warm && warm !== start && !problem.regularizer.prior) {
    // Going on from a model must not end worse than that model.
    const point = yield* evaluateFactor(terrain, warm);
    fit.offer(point, true);
    fit.report(point.objective, 0);
    if (fit.outOfPasses) return;
  }
  const mostPasses = problem.regularizer.dropsFeatures || slack > 1 ? ROUGH_PASSES : Infinity;
  let descent = yield* descend(terrain, sampled.factor, {
    firstDecrease: (warm ? 0.02 : 0.1) * C,
    steps: sampled.steps,
    slack,
    mostPasses,
  });
  const mostRows = Math.min(dimensions, features.columns);
  while (freeRank && !problem.cosine && slack === 1 && rankOf(descent.best.factor) < mostRows && !fit.outOfPasses) {
    const grown = growRank(terrain, descent.best.factor, yield* planeAt(terrain, descent));
    if (!grown || fit.outOfPasses) break;
    const next = yield* descend(terrain, grown, { firstDecrease: tolerance });
    const gain = descent.best.objective - next.best.objective;
    if (gain > 0) descent = next;
    if (gain < tolerance / 2) break;
  }
  if (provable && slack === 1) yield* raiseBound(terrain, descent);

  if (problem.diagonal && dimensions < features.columns) {
    const kept = keepStrongest(descent.best.factor, frames, dimensions);
    descent = yield* descend(terrain, kept.factor, { firstDecrease: 10 * tolerance, free: kept.free });
    fit.best = descent.best;
  }
  if (problem.regularizer.dropsFeatures && slack === 1)
    fit.best = yield* dropFeatures(terrain, stiffness, descent.best);
}
