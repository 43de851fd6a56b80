import type { DataOptions, ModelData, Response } from '@mlrank/formula';
import { readTrainingData, responseMatrix } from '@mlrank/formula/internal';
import { fitGlm, type Output } from '@mlrank/glm';
import { fitGp } from '@mlrank/gp';
import type { DenseMatrix } from '@mlrank/linalg';
import { fitMlp } from '@mlrank/mlp';
import { InputError } from '@mlrank/validate';
import { createStandardized, type Inner, type Standardized } from './model.js';
import { applyScaling, unscaled, zScores } from './scaling.js';

interface StandardizedOptions {
  scale?: 'zscore' | 'none';
  outputType?: Output;
  priorMean?: number;
  priorVariance?: number;
}

/** Two classes get one logistic output, and more get softmax. */
function targetsFor(response: Response, stated: Output | undefined): { output: Output; targets: DenseMatrix } {
  if (response.type === 'numeric') return { output: stated ?? 'linear', targets: response.values };
  const { levels, indices } = response;
  if (levels.length < 2) throw new InputError('The response has only one class. Give rows of at least two.');
  if (stated === 'linear') {
    throw new InputError(
      'The response holds classes, but a linear output needs numbers. Fit another kind or output type.',
    );
  }
  const output = stated ?? (levels.length === 2 ? 'logistic' : 'softmax');
  if (output === 'softmax' || levels.length > 2) return { output, targets: responseMatrix(response) };
  return { output, targets: { rows: indices.length, columns: 1, data: Float64Array.from(indices) } };
}

export function fitStandardized(
  kind: Inner['kind'],
  data: ModelData,
  formulaOptions: DataOptions,
  { scale, outputType, priorMean, priorVariance, ...options }: StandardizedOptions & { nhidden: number },
): Standardized {
  const needs = { owner: kind, options: [], classes: outputType === 'softmax' };
  const { x, response, inputs, warnings } = readTrainingData(data, formulaOptions, needs);
  if (x.columns === 0) throw new InputError(`${kind} needs at least one input. Name one after the "~".`);
  if (priorMean !== undefined && priorVariance === undefined)
    throw new InputError('--prior-mean needs --prior-variance.');
  const { output, targets } = targetsFor(response, kind === 'gp' ? 'linear' : outputType);
  const inputScaling = scale === 'none' ? unscaled(x.columns) : zScores(x);
  const targetScaling = scale === 'none' || output !== 'linear' ? unscaled(targets.columns) : zScores(targets);
  const scaled = { rows: applyScaling(x, inputScaling), targets: applyScaling(targets, targetScaling) };
  const prior = priorVariance === undefined ? undefined : { mean: priorMean ?? 0, variance: priorVariance };
  const model =
    kind === 'gp'
      ? fitGp(scaled, { ...options, prior })
      : (kind === 'mlp' ? fitMlp : fitGlm)(scaled, { ...options, output });
  const levels = response.type === 'factor' ? response.levels : undefined;
  const state = { inputs, levels, warnings: [...warnings, ...model.warnings] };
  return createStandardized({
    state,
    inner: { kind, model } as Inner,
    inputScaling,
    targetScaling,
    training: model.training,
  });
}
