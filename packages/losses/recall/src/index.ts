import { defineLoss, type Loss } from '@mlrank/plugin';

/** 1 − the relevant items in the first k places, as a share of the min(k, P) that those places can hold. */
export const recallAtK: Loss = defineLoss({
  name: 'recall@k',
  gain: (_i, rank, { k }) => (rank <= k ? 1 : 0),
  depth: ({ k }) => k,
  normalize: true,
});
