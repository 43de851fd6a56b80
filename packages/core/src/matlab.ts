export type { MatlabData, MatlabLabels } from './matlab/arguments.js';
export { type MlrPerformance, mlrTest } from './matlab/mlr-test.js';
export { type MatlabMetric, type MlrTrainResult, mlrTrain, rmlrTrain } from './matlab/mlr-train.js';
