import { estimate } from '@mlrank/core/internal';
import { meanOf } from '@mlrank/evaluation/internal';
import type { Task } from '@mlrank/linalg/kernels';
import type { Contribution } from '../model/summary.js';
import { type Form, type Level, MOVES, PURPOSES, type Purpose, type Weights, weightsOf } from '../moves/moves.js';
import type { HeldOut } from './held-out.js';
import { measureOnCandidates, type Target } from './measure.js';
import { fitWeights } from './weights.js';

export interface Choice {
  level: Level;
  weights: Weights;
  /** The weights that were chosen without each group, by which its queries are scored. */
  byGroup: Weights[];
}

/** With fewer held-out queries than this, no gain can be told from chance. */
export const FEWEST_QUERIES = 10;

// A larger kind of move must gain this many standard errors over the smaller ones. A learned move can favour the few
// documents that a handful of queries happen to share, and so do much harm to others.
const LEAST_EVIDENCE = { usual: 0.5, fromFew: 3 };
const FEW_QUERIES = 50;

/** Takes each larger kind of move only if it gains enough, and then the result only if it beats plain cosine. */
export function* chooseBlend(folds: readonly HeldOut[], form: Form, target: Target): Task<Choice> {
  const groups = Array.from({ length: Math.max(2, folds.length) }, (_, group) => group);
  function* fitted(level: Level): Task<Choice & { scores: number[] }> {
    const { weights, point } = yield* fitWeights({ folds, form, level });
    const byGroup: Weights[] = [];
    for (const without of groups)
      byGroup.push((yield* fitWeights({ folds, form, level, without, from: point })).weights);
    return { level, weights, byGroup, scores: measureOnCandidates(folds, form, byGroup, target) };
  }
  const plain = yield* fitted('none');
  if (plain.scores.length < FEWEST_QUERIES) return plain;
  const evidence = LEAST_EVIDENCE[plain.scores.length < FEW_QUERIES ? 'fromFew' : 'usual'];
  let best = yield* fitted('whitening');
  for (const level of ['maps', 'offsets'] as const) {
    if (!form.names.some((name) => MOVES[name].level === level)) continue;
    const larger = yield* fitted(level);
    const { mean, standardError } = estimate(larger.scores.map((score, at) => score - best.scores[at]));
    if (mean > evidence * standardError) best = larger;
  }
  return meanOf(best.scores) > meanOf(plain.scores) ? best : plain;
}

/**
 * Shares out the gain among the purposes. They are turned on one by one, in their order and then in the reverse one,
 * and each gets the mean of what it added.
 */
export function contributionsOf(
  folds: readonly HeldOut[],
  form: Form,
  choice: Choice,
  target: Target,
  gain: number,
): Contribution[] {
  const plain = weightsOf(form, 'plain');
  const purposes = form.names.map((name): Purpose => MOVES[name].purpose);
  const used = [...new Set(purposes.filter((_, at) => choice.weights[at] !== plain[at]))];
  function scoreWith(on: readonly Purpose[]): number {
    const partly = (weights: Weights): Weights =>
      weights.map((weight, at) => (on.includes(purposes[at]) ? weight : plain[at]));
    return meanOf(measureOnCandidates(folds, form, choice.byGroup.map(partly), target));
  }
  const [none, all] = [scoreWith([]), scoreWith(used)];
  const cuts = used.slice(1).map((_, at) => at + 1);
  const heads = [none, ...cuts.map((cut) => scoreWith(used.slice(0, cut))), all];
  const tails = [all, ...cuts.map((cut) => scoreWith(used.slice(cut))), none];
  const shares = used.map((_, at) => (heads[at + 1] - heads[at] + tails[at] - tails[at + 1]) / 2);
  // The gain on the whole corpus differs a little from that among the candidates. The rest goes by size.
  const size = shares.reduce((sum, share) => sum + Math.abs(share), 0);
  return used.map((name, at) => ({
    name,
    description: PURPOSES[name],
    gain: shares[at] + (gain - (all - none)) * (size > 0 ? Math.abs(shares[at]) / size : 1 / used.length),
  }));
}
