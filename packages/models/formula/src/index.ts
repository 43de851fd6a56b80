export {
  openProjection,
  type PrincipalComponents,
  type Projection,
  principalComponents,
  project,
} from './components.js';
export type { Contrast } from './contrasts.js';
export { type Design, type DesignMatrix, loadDesign, type SavedDesign } from './design.js';
export { type FormulaOptions, type ModelFrame, modelFrame, type Response } from './frame.js';
export type { Inputs, ModelInput, PerRow } from './inputs.js';
export type { Factor } from './layout.js';
export {
  createPredictor,
  openPredictor,
  type Predictor,
  type PredictorState,
  type SavedPredictor,
  savePredictor,
} from './predictor.js';
export type { Cell, Label, Table } from './table.js';
export {
  type DataNeeds,
  type DataOptions,
  type ModelData,
  readTrainingData,
  responseMatrix,
  type TrainingData,
} from './training-data.js';
