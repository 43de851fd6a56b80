import type { MetricModel } from '@mlrank/core/model';
import type { Projection } from '@mlrank/report';
import type { Neighborhood, Outcome } from '../messages.js';

/** All that the page shows about one set of data. */
export interface State {
  native?: Projection;
  /** The last run that gave a model. */
  result?: { outcome: Outcome; model: MetricModel; isTuned: boolean };
  /** The run in progress, if there is one. */
  running?: { objectives: number[]; isNetwork: boolean };
  selected?: number;
  /** It may lag behind `selected`. */
  neighborhood?: Neighborhood;
}
