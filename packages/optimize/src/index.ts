export { type MinimizeResult, minimize, type Objective } from './minimize.js';
export type { IterationListener, Minimizer, Minimum, Request } from './minimizer.js';
export { checkGradient, type GradientCheck } from './check-gradient.js';
export { conjgrad, type LineSearchOptions } from './conjgrad.js';
export type { StopOptions } from './descent.js';
export { type GraddescOptions, graddesc } from './graddesc.js';
export { type MinimizeHistory, minimizeWithHistory } from './history.js';
export { quasinew } from './quasinew.js';
export { scg } from './scg.js';
