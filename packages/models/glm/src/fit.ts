import type { Objective, StopOptions } from '@mlrank/optimize';
import { checkInteger, checkNumber, checkOptionNames, InputError } from '@mlrank/validate';
import { readData, type TrainingData } from './data.js';
import { Glm, type GlmLayers } from './glm.js';
import type { NetworkOptions } from './network.js';
import { NewtonSteps } from './newton-step.js';

/** `weights` is where training starts: by default at 0, as E has no minimum but the lowest. */
export interface FitGlmOptions extends Omit<NetworkOptions<GlmLayers>, 'seed'>, StopOptions {}

export interface GlmTraining {
  /** E at the model's weights. */
  error: number;
  iterations: number;
  /** With `separable`, E has no minimum: it falls for ever as the weights grow. */
  status: 'converged' | 'iteration-limit' | 'separable';
}

export type FittedGlm = Glm & { readonly training: GlmTraining; readonly warnings: string[] };

// On separable classes every Newton step moves some activation by about 1 or more, however little E falls.
const LONG_REACH = 0.5;
const NEGLIGIBLE_FALL = 1e-10;
const FAR = 100;

function newton(
  objective: Objective,
  steps: NewtonSteps,
  model: Glm,
  { maxIter, tolX, tolF }: Required<StopOptions>,
): GlmTraining & { weights: Float64Array } {
  let weights: Float64Array = Float64Array.from(model.weights);
  const gradient = new Float64Array(weights.length);
  let error = objective(weights, gradient);
  if (!Number.isFinite(error)) {
    throw new InputError('The error overflows at the starting weights. Rescale the rows and targets.');
  }
  for (let iterations = 1; iterations <= maxIter; iterations++) {
    const [from, before] = [weights, error];
    const step = steps.from(from, gradient);
    const moved = (share: number): Float64Array => from.map((weight, i) => weight + share * step[i]);
    let share = 1;
    while (share > 0 && !(objective(moved(share)) <= before)) share /= 2;
    if (share > 0) weights = moved(share);
    error = objective(weights, gradient);

    const fall = before - error;
    const reachesFar = model.output !== 'linear' && share === 1 && steps.reach(step) > LONG_REACH;
    const isFlat = fall < NEGLIGIBLE_FALL * (model.beta + error);
    if (reachesFar && isFlat && steps.hasFreeWeights && objective(moved(FAR)) <= before) {
      return { weights, error, iterations, status: 'separable' };
    }
    const isClose = fall < tolF && !reachesFar && weights.every((weight, i) => Math.abs(weight - from[i]) < tolX);
    if (!isClose && fall > 0) continue;

    // Saturated outputs have no curvature, so a far start can stall while smaller weights are better.
    const halved = weights.map((weight) => weight / 2);
    if (!(objective(halved) < error - tolF)) return { weights, error, iterations, status: 'converged' };
    weights = halved;
    error = objective(weights, gradient);
  }
  return { weights, error, iterations: maxIter, status: 'iteration-limit' };
}

function warningsOf({ status, iterations }: GlmTraining, redundant: number[]): string[] {
  const warnings: string[] = [];
  if (redundant.length > 0) {
    warnings.push(
      `These columns of rows are constant or collinear, so their weights are not unique: ${redundant.join(', ')}. ` +
        'Drop the redundant ones, or set a prior.',
    );
  }
  if (status === 'separable') {
    warnings.push(
      'The classes are separable, or one never occurs, so the best weights are infinite. ' +
        'The weights are of arbitrary size and the probabilities too confident. Set a prior, such as prior: 0.01.',
    );
  }
  if (status === 'iteration-limit') {
    warnings.push(`Training had not converged after ${iterations} iterations. Raise maxIter.`);
  }
  return warnings;
}

/**
 * Minimises E by Newton's method (IRLS) with a pseudo-inverse, halving any step that raises E. For linear outputs
 * the first step is the least-squares solution.
 */
export function fitGlm(data: TrainingData, options: FitGlmOptions = {}): FittedGlm {
  checkOptionNames('fitGlm', options, ['output', 'prior', 'beta', 'weights', 'maxIter', 'tolX', 'tolF']);
  const stop = {
    maxIter: checkInteger('maxIter', options.maxIter ?? 100, { min: 0 }),
    tolX: checkNumber('tolX', options.tolX ?? 1e-4, { min: 0 }),
    tolF: checkNumber('tolF', options.tolF ?? 1e-4, { min: 0 }),
  };
  const examples = readData(data);
  const [nin, nout] = [examples.rows.columns, examples.targets.columns];
  const start = new Glm({ ...options, nin, nout, weights: options.weights ?? new Float64Array((nin + 1) * nout) });
  const objective = start.objective(examples);
  const steps = new NewtonSteps(start, examples);
  const { weights, ...training } = newton(objective, steps, start, stop);
  const warnings = warningsOf(training, steps.redundantInputs());
  return Object.assign(start.withWeights(weights), { training, warnings });
}
