import type { Task } from '@mlrank/linalg/kernels';
import { lbfgs } from '@mlrank/optimize';
import { type Form, LEVELS, type Level, MOVES, type Weights, weightsOf } from '../moves/moves.js';
import { type Cosines, cosinesOf } from './cosines.js';
import type { HeldOut } from './held-out.js';
import type { Terms } from './terms.js';

const USUAL_TEMPERATURE = 20;
const PRIOR = 1;
const FLOOR = 0.05;
// A move with less weight than this changes next to nothing, and is left out.
const LEAST_WEIGHT = 0.02;

export function scorePairs({ terms, parts }: HeldOut, { keepsIndex }: Form, weights: Weights): Cosines {
  const [u, v] = [parts.queries, parts.documents].map((places) =>
    Float64Array.of(1, ...places.map((at) => weights[at])),
  );
  return cosinesOf(terms, u, v, keepsIndex);
}

/** −log(floor + the gain of one document drawn by softmax), which gives up on hopeless queries. It writes the derivatives by τ·score to `slopes`. */
function softLoss(
  { starts, candidates }: Terms,
  query: number,
  scores: Float32Array,
  temperature: number,
  slopes: Float32Array,
): number {
  const [first, end, own] = [starts[query], starts[query + 1], candidates[query].gains];
  let [top, total, found] = [-Infinity, 0, 0];
  for (let pair = first; pair < end; pair++) top = Math.max(top, scores[pair]);
  for (let pair = first; pair < end; pair++) {
    slopes[pair] = Math.exp(temperature * (scores[pair] - top));
    total += slopes[pair];
  }
  for (let at = 0; at < own.length; at++) found += (own[at] * slopes[first + at]) / total;
  for (let pair = first; pair < end; pair++) {
    const gain = pair - first < own.length ? own[pair - first] : 0;
    slopes[pair] *= (found - gain) / (total * (FLOOR + found));
  }
  return -Math.log(FLOOR + found);
}

/** The roots of the weights, so that none is negative, and then the log of the temperature over its usual value. */
export type Point = Float64Array;

export interface Search {
  folds: readonly HeldOut[];
  form: Form;
  /** Moves above this level get no weight. */
  level: Level;
  /** A group whose queries have no say. */
  without?: number;
  from?: Point;
}

/** The weights with the least loss on held-out queries. */
export function* fitWeights({ folds, form, level, without, from }: Search): Task<{ weights: Weights; point: Point }> {
  const count = form.names.length;
  const isFree = form.names.map((name) => LEVELS.indexOf(MOVES[name].level) <= LEVELS.indexOf(level));
  const weightsAt = (point: Point): Weights => point.slice(0, count).map((root, at) => (isFree[at] ? root * root : 0));
  const start = from ?? new Float64Array(count + 1).fill(0.5, 0, count);
  if (level === 'none') return { weights: weightsOf(form, 'plain'), point: start };

  function objective(point: Point, gradient: Float64Array): number {
    const weights = weightsAt(point);
    const temperature = USUAL_TEMPERATURE * Math.exp(Math.max(-5, Math.min(5, point[count])));
    const byWeight = weights.map((weight) => PRIOR * weight);
    let value = weights.reduce((sum, weight, at) => sum + (weight * byWeight[at]) / 2, point[count] ** 2 / 2);
    let [byTemperature, queries] = [point[count], 1];
    for (const fold of folds) {
      const { terms, groups, parts } = fold;
      if (groups.every((group) => group === without)) continue;
      const cosines = scorePairs(fold, form, weights);
      const scores = cosines.values as Float32Array;
      const slopes = new Float32Array(scores.length);
      for (let query = 0; query < groups.length; query++) {
        if (groups[query] === without) continue;
        value += softLoss(terms, query, scores, temperature, slopes);
        queries++;
      }
      for (let pair = 0; pair < slopes.length; pair++) {
        slopes[pair] *= temperature;
        byTemperature += slopes[pair] * scores[pair];
      }
      const [byU, byV] = [parts.queries, parts.documents].map(({ length }) => new Float64Array(length + 1));
      cosines.addGradient(slopes, byU, byV);
      for (const [part, at] of parts.queries.entries()) byWeight[at] += byU[part + 1];
      for (const [part, at] of parts.documents.entries()) byWeight[at] += byV[part + 1];
    }
    for (let at = 0; at < count; at++) gradient[at] = isFree[at] ? (2 * point[at] * byWeight[at]) / queries : 0;
    gradient[count] = byTemperature / queries;
    return value / queries;
  }

  const minimizer = lbfgs({ maxIter: 30, tolF: 1e-4, firstDecrease: 0.05 })(start);
  let step = minimizer.next();
  while (!step.done) {
    step = minimizer.next(objective(step.value.x, step.value.gradient as Float64Array));
    yield;
  }
  const point = step.value.x;
  return { weights: weightsAt(point).map((weight) => (weight < LEAST_WEIGHT ? 0 : weight)), point };
}
