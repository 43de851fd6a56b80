import type { Measure, Tuning } from '../model/settings.js';
import { crossFittedGain, type Entrant, ranked } from './standings.js';

export interface Verdict {
  chosen: Entrant;
  tuning: Tuning;
  warnings: string[];
}

/** Picks among the finalists. `mayReturnBaseline` is false when stated settings rule out the identity. */
export function reachVerdict(
  entrants: Entrant[],
  finalists: Entrant[],
  measure: Measure,
  mayReturnBaseline: boolean,
): Verdict {
  const { queries, folds } = finalists[0];
  const [baseline] = ranked(
    finalists.filter(({ isBaseline }) => isBaseline),
    queries,
  );
  const learners = finalists.filter(({ isBaseline }) => !isBaseline);
  const [chosen] = ranked(mayReturnBaseline ? [baseline, ...learners] : learners, queries);
  const gain = crossFittedGain(learners, baseline);
  const beatsBaseline = !chosen.isBaseline && gain.mean > gain.standardError;
  const candidates = entrants.map((entrant) => {
    const { mean: score, standardError } = entrant.estimate('score');
    return { name: entrant.name, score, standardError, folds: entrant.folds, chosen: entrant === chosen };
  });
  const figures = `the validated gain in ${measure} is ${gain.mean.toFixed(4)} ± ${gain.standardError.toFixed(4)}`;
  const warning = chosen.isBaseline
    ? `Nothing beats the baseline: ${figures}. This model ranks just as the baseline does.`
    : `Nothing clearly beats the baseline: ${figures}. This model is the best candidate; test it before you rely on it.`;
  return {
    chosen,
    tuning: {
      measure,
      folds,
      candidates,
      baseline: baseline.estimate('score').mean,
      gain: gain.mean,
      gainError: gain.standardError,
      beatsBaseline,
    },
    warnings: beatsBaseline ? [] : [warning],
  };
}
