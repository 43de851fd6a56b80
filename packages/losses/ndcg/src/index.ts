import { defineLoss, type Loss } from '@mlrank/plugin';

/** 1 − NDCG@k with trec_eval's discount, 1/log₂(1 + rank). */
export const ndcg: Loss = defineLoss({
  name: 'ndcg',
  gain: (_i, rank, { k }) => (rank <= k ? 1 / Math.log2(1 + rank) : 0),
  depth: ({ k }) => k,
  normalize: true,
});

/** 1 − NDCG@k as in McFee and Lanckriet (2010): the discount is 1/log₂(max(rank, 2)), cut at min(k, P). */
export const ndcgMlr: Loss = defineLoss({
  name: 'ndcg-mlr',
  gain: (_i, rank, { k, relevant }) => (rank <= Math.min(k, relevant) ? 1 / Math.log2(Math.max(rank, 2)) : 0),
  depth: ({ k, relevant }) => Math.min(k, relevant),
  normalize: true,
});
