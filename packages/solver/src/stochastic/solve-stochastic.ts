import { addScaled, dot, indexRange, scaleInPlace } from '@mlrank/linalg';
import { createJudge, type Relevance, rankableQueries } from '@mlrank/relevance';
import { flatten, viewAs } from '../factor.js';
import { keepStrongest, prune } from '../factored/drop-features.js';
import { evaluateFactor } from '../factored/objective.js';
import type { Fit } from '../fit.js';
import { preconditioner } from '../frame.js';
import { surveyLandscape } from '../landscape.js';
import type { Factor } from '../problem.js';
import type { Task } from '../task.js';
import { localRunner } from '../threads/local-runner.js';
import { drawBatch, shuffledBatches } from './batches.js';

const DEFAULT_RANK = 128;
const LEAST_POOL = 512;
const LEAST_EPOCHS = 3;
const LEAST_STEPS = 300;
const MOMENTUM = 0.9;
// The share of Polyak's step F/‖g‖² with which training starts. It falls to 0 in a straight line.
const FIRST_RATE = 0.2;
// Up to these sizes the final F is computed in full; beyond them it is estimated on one large batch.
const MOST_EXACT_PAIRS = 3e8;
const MOST_EXACT_ELEMENTS = 2e7;
const MOST_ESTIMATE_QUERIES = 2048;
// A pass holds several copies of its rows, so wide rows get a smaller batch.
const ESTIMATE_ELEMENTS = 5e5;

/**
 * Stochastic descent on L with momentum, in the whitened frame. Each step sees one batch, so memory and the time of
 * a step do not depend on the number of rows. The result is left in `fit`; the return value is ξ at W = 0.
 */
export function* solveStochastic(fit: Fit, relevance: Relevance, batchSize: number, warm?: Factor): Task<number> {
  const { problem, random, options } = fit;
  const { features, dimensions } = problem;
  const judge = createJudge(relevance);
  const { queries, pairs } = rankableQueries(relevance, judge);
  const rank = Number.isFinite(dimensions) ? dimensions : DEFAULT_RANK;
  const { penalty, frames, start } = yield* surveyLandscape(
    fit,
    { features: problem.features, judge, queries },
    rank,
    warm,
  );
  const stepsPerEpoch = Math.ceil(queries.length / batchSize);
  const planned = options.epochs ? options.epochs * stepsPerEpoch : Math.max(LEAST_EPOCHS * stepsPerEpoch, LEAST_STEPS);
  const steps = Math.min(Math.ceil(planned / fit.rounds), options.maxPasses - fit.tally.passes - 1);
  const batches = shuffledBatches(queries, batchSize, random);
  let precondition = preconditioner(frames, start, { singlePrecision: true });
  let x = flatten(start);
  const velocity = new Float64Array(x.length);
  let [objective, steepness] = [0, 0];

  const capDiagonal = (): void => {
    if (!problem.diagonal || dimensions >= features.columns) return;
    const { factor, free } = keepStrongest(viewAs(start, x), frames, dimensions);
    [x, precondition] = [flatten(factor), preconditioner(frames, start, { free })];
    velocity.fill(0);
  };

  for (let step = 0; step < steps; step++) {
    if (step === steps >> 1) capDiagonal();
    const asked = batches.next().value;
    const batch = drawBatch(problem, relevance, judge, asked, Math.max(batchSize, LEAST_POOL), random);
    const passes = fit.openPasses({ ...batch, singlePrecision: true }, localRunner(1));
    const gradient = new Float64Array(x.length);
    try {
      // The batch's own queries come first in its numbering.
      const own = passes.queries.filter((query) => query < asked.length);
      const point = yield* evaluateFactor({ problem, passes, penalty }, viewAs(start, x), gradient, own);
      const weight = Math.max(1 / (step + 1), 1 - MOMENTUM);
      const direction = precondition(viewAs(start, gradient));
      objective += weight * (point.objective - objective);
      // Never below this batch's own, so that one steep batch cannot throw L far.
      const batchSteepness = dot(gradient, direction);
      steepness += weight * (batchSteepness - steepness);
      const rate = (FIRST_RATE * (1 - step / steps) * Math.abs(objective)) / Math.max(steepness, batchSteepness / 4);
      fit.offer({ ...point, objective }, false);
      fit.report(point.objective, step / steps);
      scaleInPlace(velocity, MOMENTUM);
      if (Number.isFinite(rate)) addScaled(velocity, -rate * (1 - MOMENTUM), direction);
      x = x.slice();
      addScaled(x, 1, velocity);
    } finally {
      passes.close();
    }
  }
  if (steps < 1) capDiagonal();

  const exact = pairs <= MOST_EXACT_PAIRS && features.rows * features.columns <= MOST_EXACT_ELEMENTS;
  const size = Math.min(MOST_ESTIMATE_QUERIES, Math.max(LEAST_POOL, Math.floor(ESTIMATE_ELEMENTS / features.columns)));
  const sample = (): Int32Array => shuffledBatches(queries, size, random).next().value;
  const passes = fit.openPasses(
    exact
      ? { features: features.gather(indexRange(0, features.rows)), relevance }
      : drawBatch(problem, relevance, judge, sample(), size, random),
  );
  try {
    const parts = { fit, problem, passes, penalty };
    const point = yield* evaluateFactor(parts, viewAs(start, x));
    fit.report(point.objective, 1);
    fit.best = problem.regularizer.dropsFeatures ? yield* prune(parts, point) : point;
    fit.exact = exact;
    const { worst, perfect } = passes.extremes();
    fit.perfectLoss = perfect;
    return worst;
  } finally {
    passes.close();
  }
}
