export type { Contrast } from './contrasts.js';
export { type Design, type DesignMatrix, loadDesign, type SavedDesign } from './design.js';
export { type FormulaOptions, type ModelFrame, modelFrame, type Response } from './frame.js';
export type { Inputs, ModelInput, PerRow } from './inputs.js';
export type { Factor } from './layout.js';
export type { Predictor } from './predictor.js';
export type { Cell, Label, Table } from './table.js';
export type { DataOptions, ModelData } from './training-data.js';
