export type { GroupPrior, Output, TrainingData, WeightPrior } from '@mlrank/glm';
export { type FitMlpOptions, type FittedMlp, fitMlp, type MlpTraining } from './fit.js';
export { createMlp, loadMlp, type Mlp, type MlpLayers, type MlpOptions, type SavedMlp } from './mlp.js';
export { type MlpPriorOptions, mlpPrior } from './prior.js';
