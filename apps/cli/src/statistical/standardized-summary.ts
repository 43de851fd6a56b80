import type { Glm } from '@mlrank/glm';
import type { Gp } from '@mlrank/gp';
import type { Standardized } from '@mlrank/standardized/internal';
import { checkNumber } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import jStat from 'jstat';
import { columns, type facts } from '../output/text.js';
import { type Statistical, summarize } from './summary.js';

const { normal } = jStat as unknown as {
  normal: { inv(probability: number, mean: number, deviation: number): number };
};

/** For each output, its intercept and slopes in the units of the table. */
function glmCoefficients({ inputScaling, targetScaling }: Standardized, glm: Glm): number[][] {
  const { w1, b1 } = glm.unpack();
  return b1.map((bias, output) => {
    const unit = targetScaling.scale[output];
    const slopes = w1.map((weights, j) => (unit * weights[output]) / inputScaling.scale[j]);
    const shift = slopes.reduce((sum, slope, j) => sum + slope * inputScaling.center[j], 0);
    return [targetScaling.center[output] + unit * bias - shift, ...slopes];
  });
}

/** mean ± z·√(variance + noise), which is for a new observation. */
function gpIntervals({ state, scaled, targetScaling }: Standardized, gp: Gp): Statistical['intervals'] {
  const [[center], [unit]] = [targetScaling.center, targetScaling.scale];
  const noise = Math.exp(gp.unpack().noise);
  return (input, alpha) => {
    const z = -normal.inv(checkNumber('alpha', alpha, { above: 0, below: 1 }) / 2, 0, 1);
    return state.inputs.map(input, (x) => {
      const { mean, variance } = gp.predictWithVariance(scaled(x));
      return mean.map((value, row) => {
        const [yPredValue, reach] = [center + unit * value, z * unit * Math.sqrt(variance[row] + noise)];
        return { yPredValue, lowerBound: yPredValue - reach, upperBound: yPredValue + reach };
      });
    });
  };
}

export function summarizeStandardized(model: Standardized): Statistical {
  const { inner, training, inputScaling, targetScaling, levels } = model;
  const summary = (fields: object, known: Parameters<typeof facts>[0], table?: string[]): Statistical =>
    summarize(
      inner.kind,
      model,
      { ...fields, ...training, weights: inner.model.weights, inputScaling, targetScaling },
      {
        ...known,
        Error: training?.error,
        Status: training && `${training.status} after ${counted(training.iterations, 'iteration')}`,
      },
      table,
    );
  if (inner.kind === 'gp') {
    const { covariance } = inner.model;
    const { noise, inweights } = inner.model.unpack();
    const noiseDeviation = targetScaling.scale[0] * Math.exp(noise / 2);
    const lengthScales = inweights.map((weight, j) => inputScaling.scale[j] * Math.exp(-weight / 2));
    const table = columns([['Input', 'Length scale'], ...lengthScales.map((length, j) => [model.columns[j], length])]);
    const known = { Covariance: covariance, 'Noise deviation': noiseDeviation };
    return {
      ...summary({ covariance, noiseDeviation, lengthScales }, known, table),
      intervals: gpIntervals(model, inner.model),
    };
  }
  const { nin, nout, output, prior, beta, weights } = inner.model;
  const fields = { nin, nout, output, prior, beta };
  const known = { Output: output, Prior: typeof prior === 'number' ? prior : 'by group' };
  if (inner.kind === 'mlp') {
    const { nhidden } = inner.model;
    return summary(
      { ...fields, nhidden },
      { Network: `${nin}-${nhidden}-${nout}, ${counted(weights.length, 'weight')}`, ...known },
    );
  }
  const coefficients = glmCoefficients(model, inner.model);
  const titles =
    levels?.slice(-nout).map(String) ?? coefficients.map((_, at) => (nout > 1 ? `Output ${at + 1}` : 'Coefficient'));
  const rows = ['(Intercept)', ...model.columns].map((term, j) => [term, ...coefficients.map((row) => row[j])]);
  return summary({ ...fields, coefficients }, known, columns([['Term', ...titles], ...rows]));
}
