import { defineLoss, type Loss } from '@mlrank/plugin';

/** 1 − the area under the ROC curve: the share of relevant–irrelevant pairs that are out of order. */
export const auc: Loss = defineLoss({
  name: 'auc',
  gain: (i, rank, { relevant, irrelevant }) => (irrelevant - (rank - i)) / (relevant * irrelevant),
  // Each pair stands alone, and is swapped when sᵢ − sⱼ < ½. O(P + N).
  oracle: ({ relevant, irrelevant }, ahead) => {
    for (let i = 0, a = 0; i < relevant.length; i++) {
      const threshold = relevant[i] - 0.5;
      while (a < irrelevant.length && irrelevant[a] > threshold) a++;
      ahead[i] = a;
    }
  },
});
