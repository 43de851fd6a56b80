import type { OpenRunner } from '@mlrank/solver';
import type { OpenTrials } from './tuning/trial.js';

/** Other machines that share the work. `connectCluster` from @mlrank/cluster makes one; its members are not public. */
export interface Cluster {
  readonly openPasses: OpenRunner;
  readonly openTrials: OpenTrials;
}

export interface AsyncOptions {
  /** Stops the work. The result is then the best model so far, or a rejection if there is none yet. */
  signal?: AbortSignal;
  cluster?: Cluster;
}

export const ASYNC_OPTIONS: readonly (keyof AsyncOptions)[] = ['signal', 'cluster'];
