import { type Kernels, type Reserved, rankingScratchLength } from '@mlrank/linalg/kernels';
import type { Loss, QueryShape, Ranking, ScoredQuery } from '@mlrank/plugin';
import type { Judge } from '@mlrank/relevance';
import { InputError, quote } from '@mlrank/validate';

const SHORT_LIST = 128;
const LAST_ATTEMPT = 3;
const LEAST_REACH = 1e-3;

export function oracleLayout(items: number) {
  return {
    candidates: [Int32Array, items],
    ranked: [Int32Array, items],
    scores: [Float64Array, items],
    ahead: [Int32Array, items],
    totals: [Float64Array, items],
    scratch: [Int32Array, rankingScratchLength(items)],
  } as const;
}

export type OracleArrays = Reserved<ReturnType<typeof oracleLayout>>;

/** The error for a loss that misbehaves on a query. */
function lossFault(loss: Loss, shape: QueryShape, fault: string, cause?: unknown): InputError {
  return new InputError(
    `The loss ${quote(loss.name)} failed on a query with ${shape.relevant} relevant and ${shape.irrelevant} ` +
      `irrelevant items: ${fault}. Run checkLoss from @mlrank/plugin on it for a small counter-example.`,
    { cause },
  );
}

/** Runs the loss's oracle, and returns Δ of the ranking that it leaves in `ahead`. */
export function askOracle(loss: Loss, query: ScoredQuery, ahead: Ranking, shape: QueryShape): number {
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

function invalidRanking(loss: Loss, shape: QueryShape): InputError {
  const rule = `every count in ahead must be set, lie in 0 to ${shape.irrelevant}, and never decrease`;
  return lossFault(loss, shape, `its oracle gave an invalid ranking (${rule})`);
}

/** Takes one query from its distances to the weight ∂hinge/∂score of each item. */
export class QueryOracle {
  hingeSum = 0;
  lossSum = 0;
  private relevant = 0;
  private irrelevant = 0;
  /** Δ of the current query's ranking. */
  private value = 0;
  /** How far behind the last relevant item the cutoff lies. It settles where few queries need a second attempt. */
  private reach = 1;

  constructor(
    private readonly kernels: Kernels,
    private readonly arrays: OracleArrays,
    private readonly judge: Judge,
    private readonly loss: Loss,
    private readonly k: number,
  ) {}

  /** Lists the query's items in `candidates`, and returns how many there are. */
  begin(query: number): number {
    this.relevant = this.judge.relevantCount(query);
    this.irrelevant = this.judge.irrelevantCount(query);
    this.judge.list(query, this.arrays.candidates);
    return this.relevant + this.irrelevant;
  }

  /**
   * Finds the most violated ranking under the distances that start at the pointer.
   *
   * Irrelevant items far behind the last relevant one are not sorted: the oracle is told that they all score at a
   * cutoff, which is more than they do. If it moves none of them up even so, its ranking is the true optimum, for
   * any loss. If it does, the cutoff is moved back and it is asked again.
   */
  solve(distances: number): void {
    const { relevant, irrelevant, k } = this;
    const { scores } = this.arrays;
    const ahead = this.arrays.ahead.subarray(0, relevant);
    const query = {
      relevant: scores.subarray(0, relevant),
      irrelevant: scores.subarray(relevant, relevant + irrelevant),
      k,
    };
    this.sortSide(distances, 0, relevant, Infinity);
    for (let attempt = 1; ; attempt++) {
      const cutoff = attempt < LAST_ATTEMPT && irrelevant > SHORT_LIST ? this.reach - scores[relevant - 1] : Infinity;
      const sorted = this.sortSide(distances, relevant, irrelevant, cutoff);
      if (sorted < irrelevant) query.irrelevant.fill(-cutoff, sorted);
      this.value = askOracle(this.loss, query, ahead, { relevant, irrelevant, k });
      if (ahead[relevant - 1] <= sorted || sorted === irrelevant) break;
      this.reach *= 2;
    }
    this.reach = Math.max(LEAST_REACH, 0.98 * this.reach);
  }

  /** Stores the weights that are not 0 at the pointer. Returns how many items at the head of `ranked` may have one. */
  weigh(weights: number, singlePrecision = false): number {
    const { relevant, irrelevant, k, kernels } = this;
    const { ahead, scores, ranked, totals } = this.arrays;
    const swaps = (singlePrecision ? kernels.weighSwaps32 : kernels.weighSwaps64)(
      ahead.byteOffset,
      relevant,
      irrelevant,
      scores.byteOffset,
      ranked.byteOffset,
      weights,
      totals.byteOffset,
    );
    if (Number.isNaN(swaps)) throw invalidRanking(this.loss, { relevant, irrelevant, k });
    this.hingeSum += this.value + swaps;
    this.lossSum += this.value;
    return relevant + ahead[relevant - 1];
  }

  private sortSide(distances: number, first: number, count: number, cutoff: number): number {
    const { candidates, scores, ranked, scratch } = this.arrays;
    return this.kernels.rankNearer(
      distances,
      candidates.byteOffset + 4 * first,
      count,
      cutoff,
      scores.byteOffset + 8 * first,
      ranked.byteOffset + 4 * first,
      scratch.byteOffset,
    );
  }
}
