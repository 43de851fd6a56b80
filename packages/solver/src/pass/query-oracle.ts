import type { Loss, QueryShape, Ranking, ScoredQuery } from '@mlrank/plugin';
import { createJudge } from '@mlrank/relevance';
import { InputError, quote } from '@mlrank/validate';
import type { Pool } from './chunk.js';
import type { Scorer, Side } from './scorer.js';

// A side this short is sorted whole, as is any side at the last attempt.
const SHORT_LIST = 128;
const LAST_ATTEMPT = 3;

/** The error for a loss that misbehaves on a query. */
function lossFault(loss: Loss, shape: QueryShape, fault: string, cause?: unknown): InputError {
  return new InputError(
    `The loss ${quote(loss.name)} failed on a query with ${shape.relevant} relevant and ${shape.irrelevant} ` +
      `irrelevant items: ${fault}. Run checkLoss from @mlrank/plugin on it for a small counter-example.`,
    { cause },
  );
}

function invalidRanking(loss: Loss, shape: QueryShape): InputError {
  const rule = `every count in ahead must be set, lie in 0 to ${shape.irrelevant}, and never decrease`;
  return lossFault(loss, shape, `its oracle gave an invalid ranking (${rule})`);
}

/** Runs the loss's oracle, and returns Δ of the ranking that it leaves in `ahead`. */
function askOracle(loss: Loss, query: ScoredQuery, ahead: Ranking, shape: QueryShape): number {
  let value: number;
  try {
    loss.oracle(query, ahead.fill(-1));
    value = loss.value(ahead, shape);
  } catch (error) {
    throw lossFault(loss, shape, error instanceof Error ? error.message : String(error), error);
  }
  if (Number.isFinite(value)) return value;
  throw ahead.includes(-1) ? invalidRanking(loss, shape) : lossFault(loss, shape, `its value is ${value}`);
}

/** The risk when all scores tie, and the least that it could be: the mean Δ of the worst and of the perfect ranking. */
export function riskExtremes({ relevance, queries }: Pool, loss: Loss, k: number): { worst: number; perfect: number } {
  const judge = createJudge(relevance);
  const known = new Map<number, { worst: number; perfect: number }>();
  const sums = { worst: 0, perfect: 0 };
  for (const query of queries) {
    const shape = { relevant: judge.relevantCount(query), irrelevant: judge.irrelevantCount(query), k };
    const key = shape.relevant * (relevance.items + 1) + shape.irrelevant;
    let values = known.get(key);
    if (!values) {
      const tied = { relevant: new Float64Array(shape.relevant), irrelevant: new Float64Array(shape.irrelevant), k };
      const ahead = new Int32Array(shape.relevant);
      values = { worst: askOracle(loss, tied, ahead, shape), perfect: loss.value(ahead.fill(0), shape) };
      known.set(key, values);
    }
    sums.worst += values.worst;
    sums.perfect += values.perfect;
  }
  return { worst: sums.worst / queries.length, perfect: sums.perfect / queries.length };
}

/** Takes the scorer's query from its scores to the weight ∂hinge/∂score of each item. */
export class QueryOracle {
  /** Δ of the most violated ranking, and Σ weight·score. The hinge is their sum. */
  loss = 0;
  swaps = 0;
  /** How far behind the last relevant item the cutoff lies. It settles where few queries need a second attempt. */
  private reach = 1;

  constructor(
    private readonly scorer: Scorer,
    private readonly plugin: Loss,
    private readonly k: number,
  ) {}

  /**
   * Stores the weights that are not 0, and returns how many items at the head of `ranked` have one.
   *
   * Irrelevant items far behind the last relevant one are not sorted: the oracle is told that they all score at a
   * cutoff, which is more than they do. If it moves none of them up even so, its ranking is the true optimum, for
   * any loss. If it does, the cutoff is moved back and it is asked again.
   */
  weigh(): number {
    const { scorer, plugin, k } = this;
    const { sorted, ranked, weights } = scorer.arrays;
    const [P, N] = [scorer.relevant.count, scorer.irrelevant.count];
    const shape = { relevant: P, irrelevant: N, k };
    const ahead = scorer.arrays.ahead.subarray(0, P);
    const query = { relevant: sorted.subarray(0, P), irrelevant: sorted.subarray(P, P + N), k };
    this.sort(scorer.relevant, 0, -Infinity);
    for (let attempt = 1; ; attempt++) {
      const cutoff = attempt < LAST_ATTEMPT && N > SHORT_LIST ? sorted[P - 1] - this.reach : -Infinity;
      const above = this.sort(scorer.irrelevant, P, cutoff);
      if (above < N) query.irrelevant.fill(Math.min(cutoff, above > 0 ? sorted[P + above - 1] : cutoff), above);
      this.loss = askOracle(plugin, query, ahead, shape);
      if (ahead[P - 1] <= above || above === N) break;
      this.reach *= 2;
    }
    this.reach = Math.max(1e-3, 0.98 * this.reach);
    this.swaps = scorer.kernels.weighSwaps(
      ahead.byteOffset,
      P,
      N,
      sorted.byteOffset,
      ranked.byteOffset,
      weights.byteOffset,
    );
    if (Number.isNaN(this.swaps)) throw invalidRanking(plugin, shape);
    return P + ahead[P - 1];
  }

  private sort({ scores, ids, length }: Side, first: number, cutoff: number): number {
    const { kernels, arrays } = this.scorer;
    const [sorted, ranked] = [arrays.sorted.byteOffset + 8 * first, arrays.ranked.byteOffset + 4 * first];
    return kernels.sortAbove(
      scores.byteOffset,
      ids.byteOffset,
      length,
      cutoff,
      sorted,
      ranked,
      arrays.scratch.byteOffset,
    );
  }
}
