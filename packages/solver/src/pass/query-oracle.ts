import { type Kernels, type Reserved, rankingScratchLength } from '@mlrank/linalg/kernels';
import type { Loss, QueryShape, Ranking, ScoredQuery } from '@mlrank/plugin';
import type { Judge } from '@mlrank/relevance';
import { InputError, quote } from '@mlrank/validate';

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
export function lossFault(loss: Loss, shape: QueryShape, fault: string, cause?: unknown): InputError {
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

  /** Sorts each side by the distances that start at the pointer. */
  rank(distances: number): void {
    this.rankSide(distances, 0, this.relevant);
    this.rankSide(distances, this.relevant, this.irrelevant);
  }

  /** Stores the weights that are not 0 at the pointer. Returns how many items at the head of `ranked` may have one. */
  weigh(weights: number, singlePrecision = false): number {
    const { relevant, irrelevant, k, loss } = this;
    const { scores, ranked, totals } = this.arrays;
    const ahead = this.arrays.ahead.subarray(0, relevant);
    const shape = { relevant, irrelevant, k };
    const query = {
      relevant: scores.subarray(0, relevant),
      irrelevant: scores.subarray(relevant, relevant + irrelevant),
      k,
    };
    const value = askOracle(loss, query, ahead, shape);
    const swaps = (singlePrecision ? this.kernels.weighSwaps32 : this.kernels.weighSwaps64)(
      ahead.byteOffset,
      relevant,
      irrelevant,
      scores.byteOffset,
      ranked.byteOffset,
      weights,
      totals.byteOffset,
    );
    if (Number.isNaN(swaps)) throw invalidRanking(loss, shape);
    this.hingeSum += value + swaps;
    this.lossSum += value;
    return relevant + ahead[relevant - 1];
  }

  private rankSide(distances: number, first: number, count: number): void {
    const { candidates, scores, ranked, scratch } = this.arrays;
    this.kernels.rankItems(
      distances,
      candidates.byteOffset + 4 * first,
      count,
      count,
      scores.byteOffset + 8 * first,
      ranked.byteOffset + 4 * first,
      scratch.byteOffset,
    );
  }
}
