import type { NetworkOptions, TrainingData } from '@mlrank/glm';
import { readData } from '@mlrank/glm/internal';
import { columnMeans, type DenseMatrix } from '@mlrank/linalg';
import { type Minimizer, type Minimum, minimize, type StopOptions, scg } from '@mlrank/optimize';
import { checkOptionNames, describeValue, InputError } from '@mlrank/validate';
import { Mlp, type MlpLayers } from './mlp.js';

/** `weights`, or else `seed`, sets where training starts. */
export interface FitMlpOptions extends NetworkOptions<MlpLayers>, StopOptions {
  /** The number of hidden units. */
  nhidden: number;
  /** Any minimiser of `@mlrank/optimize`, which then has its own stopping options. Default scg. */
  minimizer?: Minimizer;
}

export interface MlpTraining extends Pick<Minimum, 'iterations' | 'status'> {
  /** E at the model's weights. */
  error: number;
}

export type FittedMlp = Mlp & { readonly training: MlpTraining; readonly warnings: string[] };

const SATURATED = 0.999;

function minimizerOf({ minimizer, maxIter, tolX, tolF }: FitMlpOptions): Minimizer {
  if (minimizer === undefined) return scg({ maxIter, tolX, tolF });
  if (typeof minimizer !== 'function') {
    throw new InputError(
      `minimizer must come from @mlrank/optimize, such as quasinew(), but it is ${describeValue(minimizer)}.`,
    );
  }
  if ((maxIter ?? tolX ?? tolF) === undefined) return minimizer;
  throw new InputError('Give maxIter, tolX and tolF to the minimizer itself, as in quasinew({ maxIter: 500 }).');
}

function isMostlySaturated(model: Mlp, rows: DenseMatrix): boolean {
  const values = model.forward(rows).z.flat();
  return values.filter((z) => Math.abs(z) > SATURATED).length > values.length / 2;
}

/** Whether the targets' means, as a constant prediction, have the smaller squared error. */
function isWorseThanMeans(model: Mlp, rows: DenseMatrix, targets: DenseMatrix): boolean {
  const means = columnMeans(targets);
  const predicted = model.predict(rows).flat();
  const squaredError = (prediction: (at: number) => number): number =>
    targets.data.reduce((sum, target, at) => sum + (prediction(at) - target) ** 2, 0);
  const spread = squaredError((at) => means[at % means.length]);
  return spread > 0 && squaredError((at) => predicted[at]) > spread;
}

/** Trains a network to a local minimum of E. The rows are used as they are, so standardise them first. */
export function fitMlp(data: TrainingData, options: FitMlpOptions): FittedMlp {
  const known = ['nhidden', 'output', 'prior', 'beta', 'weights', 'seed', 'minimizer', 'maxIter', 'tolX', 'tolF'];
  checkOptionNames('fitMlp', options, known);
  const minimizer = minimizerOf(options);
  const examples = readData(data);
  const start = new Mlp({ ...options, nin: examples.rows.columns, nout: examples.targets.columns });
  const objective = start.objective(examples);
  const before = objective(Float64Array.from(start.weights));
  if (!Number.isFinite(before)) {
    throw new InputError('The error overflows at the starting weights. Rescale the rows and targets.');
  }
  const { x, value: error, iterations, status } = minimize(objective, start.weights, minimizer);

  const model = start.withWeights(x);
  const warnings: string[] = [];
  if (options.weights === undefined && isMostlySaturated(start, examples.rows)) {
    warnings.push(
      'The inputs are so large that most hidden units start saturated, where they can hardly learn. ' +
        'Scale each column to mean 0 and standard deviation 1.',
    );
  }
  if (error > before) {
    warnings.push(`Training raised the error from ${before} to ${error}. Lower the minimizer's learningRate.`);
  } else if (status === 'iteration-limit') {
    warnings.push(`Training had not converged after ${iterations} iterations. Raise maxIter.`);
  }
  if (error <= before && isWorseThanMeans(model, examples.rows, examples.targets)) {
    warnings.push(
      'The network fits its training rows worse than the mean of the targets does. ' +
        'Standardise the rows and any linear targets, weaken the prior, or train for longer.',
    );
  }
  return Object.assign(model, { training: { error, iterations, status }, warnings });
}
