import { type MetricModel, trainAsync, tuneAsync } from '@mlrank/core';
import { auc } from '@mlrank/loss-auc';
import { knn } from '@mlrank/loss-knn';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { ndcg } from '@mlrank/loss-ndcg';
import { precAtK } from '@mlrank/loss-precision';
import { recallAtK } from '@mlrank/loss-recall';
import type { Run } from '../messages.js';
import type { Split } from './data.js';

const LOSSES = { map, auc, mrr, precAtK, knn, ndcg, recallAtK };
// A whole kernel matrix takes cubic time to decompose, which a page cannot wait for.
const MOST_LANDMARKS = 200;

export function fit(
  { corpus }: Split,
  { problem, network, lambda, kernel }: Run,
  signal: AbortSignal,
  onProgress: (progress: { fraction: number; objective?: number }) => void,
): Promise<MetricModel> {
  const landmarks = kernel && Number(corpus.labels?.length) > MOST_LANDMARKS ? MOST_LANDMARKS : undefined;
  const options = { lambda, kernel, landmarks, signal, onProgress };
  return problem
    ? trainAsync(corpus, { ...options, loss: LOSSES[problem.loss], C: problem.C, network })
    : tuneAsync(corpus, { ...options, nonlinear: network });
}
