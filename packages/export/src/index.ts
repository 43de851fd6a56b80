export { type ExportedFile, type ExportOptions, exportModel } from './export-model.js';
export { tableFeatures } from './features.js';
