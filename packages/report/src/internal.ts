// For mlrank's own packages. This entry is not public: it may change in any release.

export { describeData } from '@mlrank/core/internal';
export { htmlIn, svgIn } from './elements.js';
export { plotObjective } from './plots/curves.js';
export { groupsOf } from './plots/groups.js';
export { describeWeights } from './plots/weights.js';
export { queryChangeTables } from './query-changes.js';
export { pickRows } from './sample.js';
export { evaluateSample, type SampledEvaluation, sampleQueries } from './sample-queries.js';
export { SHARED_STYLE } from './style.js';
export { classTable, comparisonTable, movesTable, scoreTable, signed, tuningTable } from './tables.js';
export { formatCount, formatNumber, printable } from './text.js';
