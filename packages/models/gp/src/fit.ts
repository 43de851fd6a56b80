import { rowOf } from '@mlrank/linalg';
import { type Minimum, minimize, type StopOptions, scg } from '@mlrank/optimize';
import { checkOptionNames } from '@mlrank/validate';
import { CovarianceFunction } from './covariance.js';
import { GP_OPTIONS, Gp, type GpOptions } from './gp.js';
import { type GpData, readData } from './input.js';

/** `weights`, or else `prior` and `seed`, set where training starts. */
export interface FitGpOptions extends GpOptions, StopOptions {}

export interface GpTraining extends Pick<Minimum, 'iterations' | 'status'> {
  /** The error at the model's parameters. */
  error: number;
}

export type FittedGp = Gp & { readonly training: GpTraining; readonly warnings: string[] };

const WEAK_CORRELATION = 0.01;

/** Whether most rows are all but uncorrelated with every row that differs from them. */
function isMostlyIsolated(k: CovarianceFunction): boolean {
  const { rows } = k;
  const r = new Float64Array(rows.rows);
  const nearest = r.map((_, i) => {
    k.distances(rowOf(rows, i), r);
    return r.reduce((least, distance) => (distance > 0 ? Math.min(least, distance) : least), Infinity);
  });
  // If all rows are equal, none has a distance to judge by.
  if (nearest[0] === Infinity) return false;
  k.signals(nearest, nearest);
  return nearest.filter((signal) => signal < WEAK_CORRELATION * k.amplitude).length > rows.rows / 2;
}

/** Trains the parameters to a local minimum of the error, by scaled conjugate gradients. */
export function fitGp(data: GpData, options: FitGpOptions = {}): FittedGp {
  checkOptionNames('fitGp', options, [...GP_OPTIONS, 'maxIter', 'tolX', 'tolF']);
  const { maxIter, tolX, tolF } = options;
  const minimizer = scg({ maxIter, tolX, tolF });
  const examples = readData(data);
  const start = new Gp(examples, options);
  // Throws the error that names the cause, if training cannot begin here.
  start.error();
  const { x, value: error, iterations, status } = minimize(start.objective(), start.weights, minimizer);

  const warnings: string[] = [];
  if (isMostlyIsolated(new CovarianceFunction(start.covariance, x, examples.rows))) {
    warnings.push(
      'The length scales are shorter than the gaps between most rows, so the process predicts a constant nearly ' +
        'everywhere. Scale each column to standard deviation 1, or start from lower inweights.',
    );
  }
  if (status === 'iteration-limit') {
    warnings.push(`Training had not converged after ${iterations} iterations. Raise maxIter.`);
  }
  return Object.assign(start.withWeights(x), { training: { error, iterations, status }, warnings });
}
