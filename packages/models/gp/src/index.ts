export type { Covariance } from './covariance.js';
export { type FitGpOptions, type FittedGp, fitGp, type GpTraining } from './fit.js';
export { createGp, type Gp, type GpOptions, loadGp, type SavedGp } from './gp.js';
export type { GpData, GpParameters } from './input.js';
export type { GpPrior } from './prior.js';
