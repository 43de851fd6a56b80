import { defineLoss, type Loss } from '@mlrank/plugin';

/** 1 − the share of relevant items in the first k′ places, where k′ = min(k, P, N). */
export const precAtK: Loss = defineLoss({
  name: 'prec@k',
  gain: (_i, rank, { k, relevant, irrelevant }) => (rank <= Math.min(k, relevant, irrelevant) ? 1 : 0),
  depth: ({ k, relevant, irrelevant }) => Math.min(k, relevant, irrelevant),
  normalize: true,
});
