import type { Similarity } from '@mlrank/evaluation';
import type { KernelSettings } from '@mlrank/kernel';

/** The problem that a model was trained on, with every default filled in. Null means off. */
export interface Settings {
  loss: string;
  C: number;
  k: number;
  regularizer: string;
  lambda: number | null;
  diagonal: boolean;
  dimensions: number | null;
  kernels: KernelSettings[];
  landmarks: number | null;
  batchSize: number | null;
  epochs: number | null;
  /** How many relevant and irrelevant items each query ranks. */
  shortlist: [relevant: number, irrelevant: number] | null;
  scale: 'zscore' | 'none';
  similarity: Similarity;
  /** Null unless cosines or the prior use it. */
  temperature: number | null;
  solver: 'factored' | 'cutting-plane';
  epsilon: number;
  maxPasses: number;
  seed: number;
  /** Only in a model with a network. The settings above are then those of its linear part, if it has one. */
  network?: NetworkSettings;
}

export interface NetworkSettings {
  members: number;
  /** Of each member. */
  hidden: number;
  outputs: number;
  /** The step at which validation was best. */
  steps: number;
  /** The network's share of the variance of the embedded rows. The rest is a linear metric's. */
  share: number;
}

export const STATUSES = ['converged', 'pass-limit', 'zero-metric', 'stopped'] as const;

export interface Diagnostics {
  /** F = R(W) + C·ξ at the model's W. With shortlists, on those of the last round. */
  objective: number;
  /** The slack ξ: the mean hinge over the queries. */
  xi: number;
  /** Whether those two were measured on a sample of the queries. */
  estimated: boolean;
  /** No W has an F below this. Null where none is proved. */
  lowerBound: number | null;
  /** Why training ended. */
  status: (typeof STATUSES)[number];
  /** Oracle passes, each over all the queries or a sample of them. */
  passes: number;
  /** F at each pass. */
  objectives: number[];
  oracleCalls: number;
  /** Queries trained on, and queries without both a relevant and an irrelevant item. */
  queries: number;
  skipped: number;
  /** The time of the fit, and of its passes. Files leave these out, so that the same seed gives the same file. */
  seconds?: number;
  oracleSeconds?: number;
}

export const MEASURES = ['auc', 'map', 'mrr', 'prec@k', 'knn', 'ndcg', 'recall', 'balanced'] as const;
export type Measure = (typeof MEASURES)[number];

export interface TunedCandidate {
  /** The settings that set it apart, in words. */
  name: string;
  /** The mean of the measure over validation queries, with its standard error. */
  score: number;
  standardError: number;
  /** How many folds it was tried on: fewer than all if it was dropped early. */
  folds: number;
  /** Its share of the model: 0 unless it was chosen. */
  weight: number;
}

/** What cross-validation found. */
export interface Tuning {
  measure: Measure;
  folds: number;
  candidates: TunedCandidate[];
  /** The validated measure without a learned metric. */
  baseline: number;
  /** How far the choice beats that on queries that had no part in choosing it, and the standard error. */
  gain: number;
  gainError: number;
  /** Whether a learned metric was chosen, and the gain exceeds its standard error. */
  beatsBaseline: boolean;
  /** Only if whole classes were held out. */
  newClasses?: true;
  /** Only after a nonlinear search: what won, with its score and the best linear metric's on the same queries. */
  nonlinear?: { winner: (typeof WINNERS)[number]; score: number; linearScore: number };
}

export const WINNERS = ['baseline', 'linear', 'robust', 'kernel', 'network', 'joined'] as const;

/** What was read. */
export interface DataSummary {
  rows: number;
  /** Null where the rows query one another. */
  queries: number | null;
  /** Columns, before any become several features. */
  features: number;
  labelColumn: string | null;
  groupColumn: string | null;
  /** Null without labels. */
  classes: number | null;
  /** Whether the rows are ranked by the nearness of a measured target. */
  hasTarget: boolean;
  /** Whatever was left out, filled in or guessed, in sentences. */
  notes: string[];
}
