export { adapt, adaptAsync } from './adapt.js';
export { type AdapterEvaluation, evaluateAdapter } from './evaluate.js';
export * from './model.js';
export { searchAdapter } from './search.js';
export type { AdaptOptions } from './training/options.js';
