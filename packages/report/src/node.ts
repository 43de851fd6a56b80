export { type ComparisonOptions, renderComparison } from './pages/comparison.js';
export { renderReport } from './pages/report.js';
