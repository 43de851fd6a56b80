import { defineLoss, type Loss } from '@mlrank/plugin';

/**
 * 0 if relevant items hold a majority of the first k′ = min(k, P, N) places, else 1.
 * That is the error of a k-nearest-neighbour vote for two classes, and an upper bound on it for more.
 */
export const knn: Loss = defineLoss({
  name: 'knn',
  gain: (i, rank, { k, relevant, irrelevant }) => {
    const voters = Math.min(k, relevant, irrelevant);
    return i === Math.floor(voters / 2) + 1 && rank <= voters ? 1 : 0;
  },
  depth: ({ k, relevant, irrelevant }) => Math.min(k, relevant, irrelevant),
});
