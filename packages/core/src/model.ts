// Opening a model and embedding rows, without the solver.
export type { SavedMetric } from './model/metric-file.js';
export { type ExportedMetric, type LoadOptions, loadModel, type MetricModel } from './model/metric-model.js';
export type { DataSummary, Diagnostics, Measure, Settings, TunedCandidate, Tuning } from './model/settings.js';
export type { Examples } from './public-types.js';
