import type { ModelData } from '@mlrank/formula';
import { readTrainingData } from '@mlrank/formula/internal';
import { checkBoolean } from '@mlrank/validate';
import { chooseTask, type FitDetails, fitNet, NET_OPTIONS, type NetOptions } from './fit-net.js';
import { type IntervalBasis, intervalBasis, type Linearise } from './intervals.js';
import { createNnet, type NnetModel } from './nnet-model.js';
import { dropEmptyLevels } from './targets.js';

export interface NnetOptions extends NetOptions {
  /** Keep what prediction intervals need, which adds p(p + 1)/2 numbers to the file for p weights. Default true. */
  intervals?: boolean;
}

export interface NnetFit extends NnetModel, FitDetails {}

/** Fits a network with one hidden layer of logistic units, as R's nnet does. */
export function fitNnet(data: ModelData, options: NnetOptions): NnetFit {
  const training = dropEmptyLevels(
    readTrainingData(data, options, { owner: 'fitNnet', options: [...NET_OPTIONS, 'intervals'] }),
  );
  const keepsIntervals = checkBoolean('intervals', options.intervals ?? true);
  const { x, weights, inputs, keptRows } = training;
  const { output, targets, levels, warnings } = chooseTask(training, options, true);
  const fit = fitNet(output, { x, targets, weights }, options);
  const details = fit.details(keptRows);
  const state = { inputs, levels, warnings: [...training.warnings, ...warnings, ...fit.warnings] };
  if (!keepsIntervals || levels || targets.columns > 1) return { ...createNnet(state, fit.net), ...details };

  // Copies, since the caller may reuse its arrays before the intervals are asked for.
  const rows = { ...x, data: x.data.slice() };
  const residuals = details.residuals.flat();
  const basis = (linearise: Linearise): IntervalBasis => intervalBasis(linearise, rows, residuals, weights);
  return { ...createNnet(state, fit.net, { free: fit.free, basis }), ...details };
}
