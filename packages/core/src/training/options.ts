import type { Similarity } from '@mlrank/evaluation';
import type { KernelOption } from '@mlrank/kernel';
import type { Loss, Regularizer } from '@mlrank/plugin';
import type { Progress } from '@mlrank/solver';
import type { MetricModel } from '../model/metric-model.js';

export const REGULARIZER_NAMES = ['none', 'trace', 'frobenius', 'kernel', 'prior'] as const;

/** The settings that state the problem. */
export interface ProblemOptions {
  /** From a loss package or `defineLoss`. Default AUC. */
  loss?: Loss;
  /** The weight of the loss against the regularizer. Default 1, raised if that gives no useful metric. */
  C?: number;
  /** The cut-off of the top-k losses. Default 3. */
  k?: number;
  /** Default `trace`; `kernel` with a kernel; `prior` with cosines. The numbers are those of mlr-1.2. */
  regularizer?: (typeof REGULARIZER_NAMES)[number] | 0 | 1 | 2 | 3 | Regularizer;
  /** Robust MLR: the weight of the row norms under which features drop out. */
  lambda?: number;
  /** Learn one weight for each feature. */
  diagonal?: boolean;
  /** The most output dimensions. */
  dimensions?: number;
  /** One kernel, or several to be weighed together. */
  kernel?: KernelOption | readonly KernelOption[];
  /** Compute kernels against this many random rows, in place of all. */
  landmarks?: number;
  /** Stochastic training, with this many queries in each step. */
  batchSize?: number;
  /** Sweeps over the queries in stochastic training. Default 3, or enough for 300 steps. */
  epochs?: number;
  /** Each query ranks only this many of its nearest relevant and irrelevant items. `false` forbids it. */
  shortlist?: readonly [relevant: number, irrelevant: number] | false;
  /** Default `zscore`; `none` with judgments. */
  scale?: 'zscore' | 'none';
  similarity?: Similarity;
  /** τ in the training score τ·cosine; for distances, the prior's mean squared distance. Default 30. */
  temperature?: number;
  solver?: 'factored' | 'cutting-plane';
  /** The accuracy wanted in F, as a share of C. Default 0.001. */
  epsilon?: number;
  /** Default 2,000; with batches, no limit. */
  maxPasses?: number;
  seed?: number;
}

export interface TrainOptions extends ProblemOptions {
  /** Learn a small neural network in place of the matrix. Its loss is MAP by default, and `lambda` is the cost of a gate. */
  network?: boolean;
  /** Default: all cores. The model does not depend on it. */
  threads?: number;
  /** A model to start from. Its settings are not carried over. */
  init?: MetricModel;
  onProgress?: (progress: Progress) => void;
}

export const TRAIN_OPTIONS: readonly (keyof TrainOptions)[] = [
  'loss',
  'C',
  'k',
  'regularizer',
  'lambda',
  'diagonal',
  'dimensions',
  'kernel',
  'landmarks',
  'batchSize',
  'epochs',
  'shortlist',
  'scale',
  'similarity',
  'temperature',
  'solver',
  'epsilon',
  'maxPasses',
  'seed',
  'network',
  'threads',
  'init',
  'onProgress',
];
