import {
  areaUnderCurve,
  averagePrecision,
  hitsAt,
  ndcgAt,
  type Placings,
  reciprocalRank,
} from '@mlrank/evaluation/internal';
import { indexRange } from '@mlrank/linalg';
import type { AdapterSettings } from '../model/summary.js';
import type { Form, Weights } from '../moves/moves.js';
import type { Candidates } from './candidates.js';
import type { HeldOut } from './held-out.js';
import { scorePairs } from './weights.js';

export type Target = Pick<AdapterSettings, 'for' | 'k'>;

const MEASURES: Record<Target['for'], (placings: Placings, k: number) => number> = {
  ndcg: (placings, k) => ndcgAt(placings, placings.grades.slice().sort().reverse(), k, 'trec'),
  map: averagePrecision,
  mrr: reciprocalRank,
  'prec@k': (placings, k) => hitsAt(placings, k) / k,
  recall: (placings, k) => hitsAt(placings, k) / placings.ranks.length,
  auc: areaUnderCurve,
};

/** Relevant documents lose ties, and those that are no candidates come last. */
function placingsOf(scores: Float32Array, { gains, missed }: Candidates): Placings {
  const order = indexRange(0, gains.length).sort((a, b) => scores[b] - scores[a]);
  const others = scores.slice(gains.length).sort().reverse();
  let ahead = 0;
  const ranks = order.map((own, place) => {
    while (ahead < others.length && others[ahead] >= scores[own]) ahead++;
    return place + 1 + ahead;
  });
  return {
    ranks: Int32Array.of(...ranks, ...missed.map((_, at) => scores.length + 1 + at)),
    grades: Float64Array.of(...Array.from(order, (own) => gains[own]), ...missed),
    irrelevant: Math.max(1, others.length),
  };
}

/** The measure of every held-out query among its candidates, under the weights of its group. */
export function measureOnCandidates(
  folds: readonly HeldOut[],
  form: Form,
  byGroup: readonly Weights[],
  target: Target,
): number[] {
  return folds.flatMap((fold) => {
    const { starts, candidates } = fold.terms;
    const scores: Float32Array[] = [];
    return Array.from(fold.groups, (group, query) => {
      scores[group] ??= scorePairs(fold, form, byGroup[group]).values as Float32Array;
      return MEASURES[target.for](
        placingsOf(scores[group].subarray(starts[query], starts[query + 1]), candidates[query]),
        target.k,
      );
    });
  });
}
