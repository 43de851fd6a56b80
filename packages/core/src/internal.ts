// For mlrank's own packages. This entry is not public: it may change in any release.
export type { ClusterBackend } from './cluster.js';
export { knownRows, type Rankable, readRankable } from './data.js';
export { type DetailedEvaluation, EVALUATE_OPTIONS, evaluateInDetail } from './evaluate.js';
export { BUILT_IN_REGULARIZERS } from './training/plan.js';
export { makeFolds } from './tuning/splits.js';
export {
  type Outcome,
  runTrial,
  type Trial,
  type TrialCode,
} from './tuning/trial.js';
export { packTrialData, type TrialData, unpackTrialData } from './tuning/trial-data.js';
