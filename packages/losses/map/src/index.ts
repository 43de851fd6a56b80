import { defineLoss, type Loss, type Ranking, type ScoredQuery } from '@mlrank/plugin';

/**
 * Letting the a-th irrelevant item pass the i-th relevant one pays when
 *
 *     N·i / (2·(i + a)(i + a − 1))  >  sᵢ − sₐ.
 *
 * The margin falls with a, so each relevant item has one best count. Where those counts would decrease along the
 * list, neighbours are pooled and share the count that is best for their sum (pool adjacent violators). O(P + N).
 */
function mostViolated({ relevant, irrelevant }: ScoredQuery, ahead: Ranking): void {
  const N = irrelevant.length;
  const half = N / 2;
  // The latest pool: its first and last i, Σ sᵢ and Σ 1/(i + a). Earlier pools of two or more are stacked likewise.
  let first = 0;
  let last = -1;
  let scores = 0;
  let reciprocals = 0;
  const pools = [Number.NaN, Number.NaN, Number.NaN, Number.NaN];
  let a = 0;
  for (let i = 1; i <= relevant.length; i++) {
    const score = relevant[i - 1];
    const limit = half * i;
    const before = a;
    for (let rank = i + a; a < N && (score - irrelevant[a]) * rank * (rank + 1) < limit; rank++) a++;
    if (a === before && a > 0 && (score - irrelevant[a - 1]) * (i + a) * (i + a - 1) > limit) {
      if (last !== i - 1) {
        if (last > 0) pools.push(first, last, scores, reciprocals);
        first = i;
        scores = reciprocals = 0;
      }
      last = i;
      scores += score;
      reciprocals += 1 / (i + a);
      while (a > 0) {
        // Σ i/((i + a)(i + a − 1)) over the pool telescopes.
        const shift = (i - first + 1) / ((first + a - 1) * (i + a));
        if (half * (reciprocals - (a - 1) * shift) >= scores - (i - first + 1) * irrelevant[a - 1]) break;
        if (first === 1 || ahead[first - 2] < a) {
          reciprocals += shift;
          a--;
        } else if (pools[pools.length - 3] === first - 1) {
          reciprocals += pools.pop() as number;
          scores += pools.pop() as number;
          pools.pop();
          first = pools.pop() as number;
        } else {
          first--;
          scores += relevant[first - 1];
          reciprocals += 1 / (first + a);
        }
      }
    }
    ahead[i - 1] = a;
  }
  if (last > 0) pools.push(first, last, scores, reciprocals);
  for (let at = 4; at < pools.length; at += 4) ahead.fill(ahead[pools[at + 1] - 1], pools[at] - 1, pools[at + 1]);
}

/** 1 − average precision. */
export const map: Loss = defineLoss({
  name: 'map',
  gain: (i, rank, { relevant }) => i / (rank * relevant),
  oracle: mostViolated,
});
