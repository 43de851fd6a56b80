import { defineLoss, type Loss } from '@mlrank/plugin';

/** 1 − recall at k, counted against the most relevant items that k places can hold. */
const recall: Loss = defineLoss({
  name: 'recall@k',
  // i: which relevant item, from 1; rank: its place in the list, from 1
  gain: (_i, rank, { relevant, k }) => (rank <= k ? 1 / Math.min(relevant, k) : 0),
  // Nothing is earned past rank k. Saying so makes the oracle quick on long lists.
  depth: ({ k }) => k,
});

export default recall;
