export type { StandardizedModel } from './model.js';
export { loadStandardized } from './open.js';
