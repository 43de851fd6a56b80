import type { Gain, QueryShape, Ranking, ScoredQuery } from './loss.js';

let values = new Float64Array(0);
let improves = new Uint8Array(0);

/**
 * The exact oracle for any gain that is 0 beyond rank `depth`, by dynamic programming over (i, aᵢ).
 *
 * Giving relevant item i the count a is worth  hᵢ(a) − scale·gain(i, i + a),  hᵢ(a) = (2 / PN)·Σ_{j ≤ a} (sⱼ − sᵢ).
 * The programme places the first p relevant items within the depth. The others earn nothing, so each takes its
 * place in score order, or the first place past the depth if that is later. The best p wins.
 */
export function maximizeOverGains(gain: Gain, scale: number, depth: number, query: ScoredQuery, ahead: Ranking): void {
  const { relevant, irrelevant } = query;
  const [P, N] = [relevant.length, irrelevant.length];
  const shape: QueryShape = { relevant: P, irrelevant: N, k: query.k };
  const unit = 2 / (P * N);
  const levels = Math.min(P, depth);
  const width = Math.min(N, depth) + 1;
  if (values.length < 2 * width + 2 * levels + 2) values = new Float64Array(2 * width + 2 * levels + 2);
  if (improves.length < levels * width) improves = new Uint8Array(levels * width);
  // Four tables share one buffer: the best worth so far for each a, and prefix sums of sⱼ, of sᵢ and of hᵢ in score order.
  const table = values;
  const improved = improves;
  const [irrelevantSums, relevantSums, orderedSums] = [width, 2 * width, 2 * width + levels + 1];

  let passedScores = 0;
  let contested = 0;
  let contestedScores = 0;
  let contestedWorth = 0;
  table[relevantSums] = table[orderedSums] = 0;
  for (let i = 0, a = 0; i < P; i++) {
    while (a < N && irrelevant[a] > relevant[i]) passedScores += irrelevant[a++];
    ahead[i] = a;
    if (i >= levels) continue;
    table[relevantSums + i + 1] = table[relevantSums + i] + relevant[i];
    table[orderedSums + i + 1] = table[orderedSums + i] + unit * (passedScores - a * relevant[i]);
  }
  table.fill(0, 0, width + 1);
  for (let a = 1; a < width; a++) table[irrelevantSums + a] = table[irrelevantSums + a - 1] + irrelevant[a - 1];
  const orderedWorth = (i: number): number => unit * (table[irrelevantSums + ahead[i]] - ahead[i] * relevant[i]);
  // The contested items are those that score order puts before the irrelevant item at the depth.
  for (; contested < P && ahead[contested] < width - 1; contested++) {
    contestedScores += relevant[contested];
    contestedWorth += orderedWorth(contested);
  }

  let bestWorth = -Infinity;
  let bestCount = 0;
  let total = 0;
  for (let p = 0; p <= levels; p++) {
    const most = Math.min(N, depth - p);
    if (p > 0) {
      const score = relevant[p - 1];
      const row = (p - 1) * width;
      let running = -Infinity;
      for (let a = 0; a <= most; a++) {
        const earned = gain(p, p + a, shape);
        const worth = table[a] + unit * (table[irrelevantSums + a] - a * score) - scale * earned;
        total += earned;
        improved[row + a] = worth > running ? 1 : 0;
        if (worth > running) running = worth;
        table[a] = running;
      }
    }
    if (p < P && depth - p > N) continue;
    // Worths are taken relative to score order. Items p… that it would put within the depth are pushed past it.
    let worth = table[most] - table[orderedSums + p];
    while (contested > p && ahead[contested - 1] >= most) {
      contestedScores -= relevant[--contested];
      contestedWorth -= orderedWorth(contested);
    }
    if (contested > p) {
      const pushedScores = contestedScores - table[relevantSums + p];
      worth += unit * ((contested - p) * table[irrelevantSums + most] - most * pushedScores);
      worth -= contestedWorth - table[orderedSums + p];
    }
    if (worth > bestWorth) [bestWorth, bestCount] = [worth, p];
  }
  if (!Number.isFinite(total * scale))
    throw new RangeError(`its gains add up to ${total * scale}, not a finite number`);

  let a = Math.min(N, depth - bestCount);
  for (let i = bestCount; i < P && ahead[i] < a; i++) ahead[i] = a;
  for (let i = bestCount - 1; i >= 0; i--) {
    while (a > 0 && !improved[i * width + a]) a--;
    ahead[i] = a;
  }
}
