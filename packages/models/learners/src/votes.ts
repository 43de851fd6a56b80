import { type DenseMatrix, indexRange, zeros } from '@mlrank/linalg';
import { Ranker } from '@mlrank/linalg/kernels';
import { InputError } from '@mlrank/validate';

const TIE = 1e-4;

/** Ranks the current query's k nearest points and those tied with the k-th, and returns how many that makes. */
function rankVoters(ranker: Ranker, count: number, k: number): number {
  for (let limit = Math.min(k + 1, count); ; limit = Math.min(4 * limit, count)) {
    ranker.rank(0, count, limit);
    // Scores are negated squared distances.
    const least = ranker.scores[k - 1] * (1 + TIE);
    if (!Number.isFinite(least)) throw new InputError('A squared distance overflowed. Rescale the inputs.');
    let voters = k;
    while (voters < limit && ranker.scores[voters] >= least) voters++;
    if (voters < limit || limit === count) return voters;
  }
}

/** Each class's share of the points whose squared distance from a query is at most (1 + 1e-4) · the k-th smallest. */
export function voteShares(
  queries: DenseMatrix,
  points: DenseMatrix,
  classes: Int32Array,
  classCount: number,
  k: number,
): DenseMatrix {
  const shares = zeros(queries.rows, classCount);
  const ranker = new Ranker(points);
  try {
    ranker.candidates.set(indexRange(0, points.rows));
    for (const query of ranker.scan(queries, indexRange(0, queries.rows))) {
      const voters = rankVoters(ranker, points.rows, k);
      for (let i = 0; i < voters; i++) shares.data[query * classCount + classes[ranker.items[i]]]++;
      for (let c = 0; c < classCount; c++) shares.data[query * classCount + c] /= voters;
    }
  } finally {
    ranker.close();
  }
  return shares;
}
