export { plotConvergence, plotPrecisionRecall } from './plots/curves.js';
export type { PlotOptions } from './plots/figure.js';
export { plotHeatMap } from './plots/heat-map.js';
export { plotLegend } from './plots/legend.js';
export { type ProjectionOptions, plotProjection } from './plots/scatter.js';
export { plotWeights } from './plots/weights.js';
export { type ProjectedPoint, type Projection, project } from './project.js';
