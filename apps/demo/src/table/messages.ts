import type { DatasetOptions } from '@mlrank/io';
import type { Projection } from '@mlrank/report';
import type { SampledEvaluation } from '@mlrank/report/internal';
import type { RunRequest } from '../shared/messages.js';

export type SetName = 'wine' | 'wine-noise' | 'digits';
export type LossName = 'map' | 'auc' | 'mrr' | 'precAtK' | 'knn' | 'ndcg' | 'recallAtK';
export type KernelName = 'linear' | 'rbf' | 'polynomial';
export type Side = 'native' | 'learned';

export type Source = { set: SetName } | { file: File; options: DatasetOptions };

export interface Run {
  source: Source;
  /** Null lets `tune` choose. A network has no C. */
  problem: { loss: LossName; C?: number } | null;
  network: boolean;
  lambda?: number;
  kernel?: KernelName[];
}

export interface Outcome {
  /** The text of the model file. */
  model: string;
  evaluation: SampledEvaluation;
  projections: Record<Side, Projection>;
  warnings: string[];
  /** A point whose neighbours are worth showing first. */
  firstPoint: number;
}

export interface Example {
  /** Its id, or where it is in its file. */
  name: string;
  label: string;
  /** Its index in the plots, or −1 if it is not drawn. */
  point: number;
  /** For a digit: 8 × 8 values from 0 to 16. */
  pixels?: number[];
}

export interface Neighborhood extends Record<Side, Example[]> {
  chosen: Example;
}

export type Request = RunRequest<Run> | { type: 'neighbors'; point: number };

export type Reply =
  | { type: 'data'; native: Projection }
  | { type: 'done'; outcome: Outcome }
  | { type: 'neighbors'; neighborhood: Neighborhood };
