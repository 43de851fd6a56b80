// Opening an adapter and moving vectors, without the trainer.
export { type Adapter, type Documents, loadAdapter, type MovedDocuments } from './model/adapter.js';
export type { SavedAdapter } from './model/adapter-file.js';
export type { ExportedSide } from './model/export.js';
export type { OffsetCounts } from './model/placing.js';
export type { AdapterSettings, Contribution, Validated, Validation } from './model/summary.js';
