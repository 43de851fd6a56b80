export { checkLoss } from './check-loss.js';
export { checkRegularizer } from './check-regularizer.js';
export { defineLoss } from './define-loss.js';
export type { Gain, Loss, LossDefinition, Oracle, QueryShape, Ranking, ScoredQuery } from './loss.js';
export { defineRegularizer, type MetricRows, type Regularizer } from './regularizer.js';
export type { CheckOptions } from './sample-numbers.js';
