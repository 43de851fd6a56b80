export type { TrainingData } from './data.js';
export { type FitGlmOptions, type FittedGlm, fitGlm, type GlmTraining } from './fit.js';
export { createGlm, type Glm, type GlmLayers, type GlmOptions, loadGlm, type SavedGlm } from './glm.js';
export type { NetworkOptions, SavedNetwork } from './network.js';
export type { Output } from './outputs.js';
export type { GroupPrior, WeightPrior } from './prior.js';
