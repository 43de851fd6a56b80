import type { KernelOption, TrainOptions } from '@mlrank/core';
import { checkChoice, InputError } from '@mlrank/validate';
import { stated, type TrainFlags } from '../flags.js';
import { findLoss, findRegularizer } from './plugins.js';

const KERNEL_PARAMETERS = {
  linear: [],
  rbf: ['gamma'],
  polynomial: ['gamma', 'degree', 'coef0'],
  chi2: ['gamma'],
  precomputed: [],
} as const;
type KernelType = keyof typeof KERNEL_PARAMETERS;

/** Each parameter goes to the kernels that take it. "rbf:0.5" gives one kernel a γ of its own. */
function kernelsOf(flags: TrainFlags): Exclude<KernelOption, string | CallableFunction>[] {
  const kernels = (flags.kernel ?? []).map((text) => {
    const [name, gamma] = text.toLowerCase().split(/:(.*)/);
    const type = checkChoice('kernel', name, Object.keys(KERNEL_PARAMETERS) as KernelType[]);
    return { type, ...stated(flags, ...KERNEL_PARAMETERS[type]), ...(gamma !== undefined && { gamma: Number(gamma) }) };
  });
  for (const parameter of Object.keys(stated(flags, 'gamma', 'degree', 'coef0'))) {
    if (kernels.some((kernel) => parameter in kernel)) continue;
    const takers = parameter === 'gamma' ? 'rbf, polynomial or chi2' : 'polynomial';
    throw new InputError(`--${parameter} has no effect without --kernel ${takers}. Name that, or leave it out.`);
  }
  return kernels;
}

export interface Problem {
  /** Only what the user stated. */
  options: Omit<TrainOptions, 'init' | 'onProgress'>;
  /** Whether the data file holds kernel matrices in place of features. */
  precomputed: boolean;
  pluginPaths: string[];
}

export async function readProblem(flags: TrainFlags): Promise<Problem> {
  const loss = flags.loss === undefined ? undefined : await findLoss(flags.loss);
  const regularizer = flags.regularizer === undefined ? undefined : await findRegularizer(flags.regularizer);
  const kernel = kernelsOf(flags);
  const options = {
    ...stated(flags, 'C', 'k', 'lambda', 'diagonal', 'dimensions', 'shortlist', 'scale', 'similarity', 'temperature'),
    ...stated(
      flags,
      'landmarks',
      'solver',
      'epsilon',
      'maxPasses',
      'batchSize',
      'epochs',
      'seed',
      'threads',
      'network',
    ),
    ...(loss && { loss: loss.value }),
    ...(regularizer && { regularizer: regularizer.value }),
    ...(kernel.length > 0 && { kernel }),
  };
  const precomputed =
    kernel.length > 0
      ? kernel.every(({ type }) => type === 'precomputed')
      : options.regularizer === 3 || options.regularizer === 'kernel';
  return { options, precomputed, pluginPaths: [loss, regularizer].flatMap((found) => found?.path ?? []) };
}
