import type { Measure, MetricScores, Settings } from '@mlrank/core';
import { columns, score, signed } from './text.js';

export const MEASURE_NAMES: Readonly<Record<Measure, string>> = {
  auc: 'AUC',
  map: 'MAP',
  mrr: 'MRR',
  'prec@k': 'Prec@k',
  knn: 'kNN accuracy',
  ndcg: 'NDCG',
};

/** What ranks the items when nothing is learned. */
export function baselineName({ kernels, similarity }: Settings): string {
  if (kernels[0]?.type === 'precomputed') return 'Baseline';
  return similarity === 'cosine' ? 'Cosine' : 'Euclidean';
}

/** One column for each metric. With `change`, another says how far the last is ahead of the first. */
export function scoreTable(metrics: readonly (readonly [title: string, MetricScores])[], change = false): string[] {
  const all = metrics.map(([, scores]) => scores);
  const row = (name: string, pick: (scores: MetricScores) => number): string[] => {
    const values = all.map(pick);
    return [name, ...values.map(score), ...(change ? [signed(values[values.length - 1] - values[0])] : [])];
  };
  const atEachK = (name: (k: number) => string, field: 'knn' | 'precAtK' | 'ndcg'): string[][] =>
    all[0].byK.map(({ k }, at) => row(name(k), ({ byK }) => byK[at][field]));
  return columns([
    ['', ...metrics.map(([title]) => title), ...(change ? ['Change'] : [])],
    ...(['auc', 'map', 'mrr'] as const).map((measure) => row(MEASURE_NAMES[measure], (scores) => scores[measure])),
    ...atEachK((k) => `${k}-NN accuracy`, 'knn'),
    ...atEachK((k) => `Prec@${k}`, 'precAtK'),
    ...atEachK((k) => `NDCG@${k}`, 'ndcg'),
    ['Dimensionality', ...all.map(({ dimensionality }) => dimensionality)],
  ]);
}
