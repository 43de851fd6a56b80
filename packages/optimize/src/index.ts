export { type MinimizeResult, minimize, type Objective } from './minimize.js';
export type { IterationListener, Minimizer, Minimum, Request } from './minimizer.js';
