import type { DenseMatrix } from '@mlrank/linalg';
import type { Workspace } from '@mlrank/linalg/kernels';
import type { Task } from '../task.js';
import type { OracleArrays, QueryOracle } from './query-oracle.js';

export interface SweepInput {
  workspace: Workspace;
  /** Z, whose distances are the scores. */
  points: DenseMatrix;
  /** Y, whose differences are summed: Z for the gradient, X for the plane, no columns for the value alone. */
  probe: DenseMatrix;
  /** Only Yᵀ·U is wanted, and only its symmetric part. */
  symmetric: boolean;
  items: number;
  /** The row of the first query. */
  queryOffset: number;
  createOracle(arrays: OracleArrays): QueryOracle;
}

/**
 * Runs the oracle on some queries. With w the weight of item x for query q, the result U has w·(yₓ − y_q) added
 * to row x and taken from row q, so that ∂ξ/∂Z = −2U for Y = Z, and G = XᵀU for Y = X. U is valid until the next call.
 */
export type Sweep = (queries: Int32Array) => Task<{ oracle: QueryOracle; sums: DenseMatrix }>;
