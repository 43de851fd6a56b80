import { runTask } from '@mlrank/linalg/kernels';
import { nothingToRank } from '@mlrank/relevance';
import { checkInteger, InputError } from '@mlrank/validate';
import { type ScoringJob, scoreQueries } from './score-queries.js';

export interface ScoresAtK {
  k: number;
  knn: number;
  precAtK: number;
  ndcg: number;
}

/** Means over queries. `knn` (an accuracy), `precAtK` and `ndcg` are at their best k, the smallest if several tie. */
export interface Scores {
  auc: number;
  knn: number;
  precAtK: number;
  map: number;
  mrr: number;
  ndcg: number;
  knnK: number;
  precAtKK: number;
  ndcgK: number;
  /** How many queries were scored. */
  queries: number;
  /** How many were not, for want of a relevant or an irrelevant item. */
  skipped: number;
  byK: ScoresAtK[];
  /** Interpolated precision at recall 0, 0.05, …, 1. */
  precisionByRecall: number[];
}

const DEFAULT_K = 3;
// Means that are equal on paper can differ by this much.
const ROUNDING = 1e-12;

export function readCutoffs(k: number | readonly number[] = DEFAULT_K): number[] {
  const ks = (Array.isArray(k) ? k : [k]).map((value) => checkInteger('k', value, { min: 1 }));
  if (ks.length === 0) throw new InputError('k is an empty list. Give at least one cut-off, such as [1, 3, 5].');
  return [...new Set(ks)].sort((a, b) => a - b);
}

export function meanOf(values: ArrayLike<number>): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) sum += values[i];
  return sum / values.length;
}

export function meanScores(job: ScoringJob, statedQueries: number): Scores {
  const scores = runTask(scoreQueries(job));
  if (scores.queries.length === 0) throw nothingToRank(job.relevance);
  const byK = job.ks.map((k, at) => ({
    k,
    knn: meanOf(scores.knn[at]),
    precAtK: meanOf(scores.precAtK[at]),
    ndcg: meanOf(scores.ndcg[at]),
  }));
  const [knn, precAtK, ndcg] = (['knn', 'precAtK', 'ndcg'] as const).map((measure) =>
    byK.reduce((best, next) => (next[measure] > best[measure] + ROUNDING ? next : best)),
  );
  return {
    auc: meanOf(scores.auc),
    knn: knn.knn,
    precAtK: precAtK.precAtK,
    map: meanOf(scores.map),
    mrr: meanOf(scores.mrr),
    ndcg: ndcg.ndcg,
    knnK: knn.k,
    precAtKK: precAtK.k,
    ndcgK: ndcg.k,
    queries: scores.queries.length,
    skipped: statedQueries - scores.queries.length,
    byK,
    precisionByRecall: Array.from(scores.precisionByRecall),
  };
}
