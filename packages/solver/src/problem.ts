import type { DenseMatrix, RowSource } from '@mlrank/linalg';
import type { Loss, Regularizer } from '@mlrank/plugin';
import type { Relevance } from '@mlrank/relevance';

/**
 * W = LᵀL, block by block along the diagonal. A block of L has one row for each output dimension; if W is
 * diagonal, it is a single row that holds the root of each weight.
 */
export interface Factor {
  readonly diagonal: boolean;
  readonly blocks: readonly DenseMatrix[];
}

/** Minimise F(W) = R(W) + C·ξ(W). */
export interface Problem {
  /** The items, followed by the queries unless the relevance is leave-one-out. */
  features: RowSource;
  /** The number of columns in each block of W. */
  widths: readonly number[];
  relevance: Relevance;
  loss: Loss;
  k: number;
  C: number;
  regularizer: Regularizer;
  diagonal: boolean;
  /** The most rows that L may have. */
  dimensions: number;
  /** Whether an item scores τ·cos(Lq, Lx) rather than −‖Lq − Lx‖². */
  cosine: boolean;
  /** τ. For distances it sets the scale that the prior pulls toward. */
  temperature: number;
}

export type Status = 'converged' | 'pass-limit' | 'zero-metric' | 'stopped';

export interface Progress {
  /** Oracle passes so far, each over all the queries or over a sample of them. */
  pass: number;
  /** The least F so far. During passes over samples it is an estimate. */
  objective: number;
  lowerBound: number | null;
  /** A rough share of the work done, from 0 to 1. */
  fraction: number;
}

/** A factor with its F and ξ. */
export interface Candidate {
  factor: Factor;
  objective: number;
  xi: number;
}
