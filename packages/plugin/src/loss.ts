/** The size of one query: how many relevant and irrelevant items it has, and the cut-off in force. */
export interface QueryShape {
  readonly relevant: number;
  readonly irrelevant: number;
  readonly k: number;
}

/** One query's scores, each side sorted best first. The arrays are reused: do not change or keep them. */
export interface ScoredQuery {
  readonly relevant: Float64Array;
  readonly irrelevant: Float64Array;
  readonly k: number;
}

/** A ranking: ahead[i] irrelevant items come before the relevant item at index i. It never decreases. */
export type Ranking = Int32Array;

/** What the i-th best relevant item earns at `rank`. Both count from 1. */
export type Gain = (i: number, rank: number, shape: QueryShape) => number;

/**
 * The separation oracle. It fills `ahead` with the ranking that maximises
 *
 *     Δ(ranking) − (2 / PN) · Σ (sᵢ − sⱼ)
 *
 * over the pairs in which the ranking puts irrelevant j before relevant i.
 */
export type Oracle = (query: ScoredQuery, ahead: Ranking) => void;

interface NamedLoss {
  name: string;
  /**
   * The URL of the module that exports this loss: `import.meta.url`. Worker threads then import it, so its functions
   * may use anything. Importing that module must not start any work.
   */
  module?: string;
}

/** A loss given by its gain: Δ = 1 − Σᵢ gain(i, rankᵢ). */
export interface GainLossDefinition extends NamedLoss {
  gain: Gain;
  /** The last rank at which anything is earned. Stating it cuts the oracle's time from O(PN) to O(depth² + P + N). */
  depth?: (shape: QueryShape) => number;
  /** Divide the gains by what the perfect ranking earns. */
  normalize?: boolean;
  /** Replaces the oracle that the gain would get. */
  oracle?: Oracle;
}

/** A loss that is no sum of gains gives Δ and the oracle itself. */
export interface OracleLossDefinition extends NamedLoss {
  value: (ahead: Ranking, shape: QueryShape) => number;
  oracle: Oracle;
}

export type LossDefinition = GainLossDefinition | OracleLossDefinition;

export interface Loss extends Readonly<Omit<OracleLossDefinition, 'module'>> {
  /** What `defineLoss` was given. Worker threads rebuild the loss from it. */
  readonly definition: LossDefinition;
}
