import { defineLoss, type Loss, type Ranking, type ScoredQuery } from '@mlrank/plugin';

/**
 * Only the first relevant item's count a matters to the loss; the others keep score order unless it pushes them
 * down. Raising a earns 1/(a + 1) − 1/(a + 2) and costs more each time, so the first step that fails to pay is
 * the last. O(P + N).
 */
function mostViolated({ relevant, irrelevant }: ScoredQuery, ahead: Ranking): void {
  const [P, N] = [relevant.length, irrelevant.length];
  let a = 0;
  for (let pushed = 1, pushedScores = relevant[0]; a < N; a++) {
    while (pushed < P && relevant[pushed] > irrelevant[a]) pushedScores += relevant[pushed++];
    if (2 * (pushedScores - pushed * irrelevant[a]) * (a + 1) * (a + 2) >= P * N) break;
  }
  for (let i = 0; i < P; i++) {
    while (a < N && irrelevant[a] > relevant[i]) a++;
    ahead[i] = a;
  }
}

/** 1 − the reciprocal rank of the first relevant item. */
export const mrr: Loss = defineLoss({
  name: 'mrr',
  gain: (i, rank) => (i === 1 ? 1 / rank : 0),
  oracle: mostViolated,
});
