import { checkChoice, checkInteger, checkNumber, checkOptionNames, InputError } from '@mlrank/validate';

export type KernelFunction = (a: Float64Array, b: Float64Array) => number;

const KERNEL_TYPES = ['linear', 'rbf', 'polynomial', 'chi2', 'precomputed'] as const;

/** A kernel as a model file records it. `gamma` is 1/d unless set. */
export type KernelSettings =
  /** a·b */
  | { type: 'linear' }
  /** exp(−γ·‖a − b‖²) */
  | { type: 'rbf'; gamma: number }
  /** (γ·a·b + coef0)^degree */
  | { type: 'polynomial'; gamma: number; degree: number; coef0: number }
  /** exp(−γ·Σ (aᵢ − bᵢ)² / (aᵢ + bᵢ)), for features that are never negative */
  | { type: 'chi2'; gamma: number }
  | { type: 'precomputed' }
  /** A function of the user's, which a file cannot hold. */
  | { type: 'function'; name: string };

/** A kernel as users give it. */
export type KernelOption =
  | (typeof KERNEL_TYPES)[number]
  | { type: (typeof KERNEL_TYPES)[number]; gamma?: number; degree?: number; coef0?: number }
  | KernelFunction;

export interface Kernel {
  settings: KernelSettings;
  compute?: KernelFunction;
}

const PARAMETERS = {
  linear: [],
  precomputed: [],
  rbf: ['gamma'],
  chi2: ['gamma'],
  polynomial: ['gamma', 'degree', 'coef0'],
};

/** Checks a kernel and fills in its defaults, for rows with this many features. */
export function readKernel(option: KernelOption, features: number): Kernel {
  if (typeof option === 'function')
    return { settings: { type: 'function', name: option.name || 'kernel' }, compute: option };
  const given = typeof option === 'object' && option !== null ? option : { type: option };
  const type = checkChoice('kernel', given.type, KERNEL_TYPES);
  checkOptionNames(`The ${type} kernel`, given, ['type', ...PARAMETERS[type]]);
  if (type === 'linear' || type === 'precomputed') return { settings: { type } };
  const gamma = checkNumber('gamma', given.gamma ?? 1 / features, { above: 0 });
  if (type !== 'polynomial') return { settings: { type, gamma } };
  const degree = checkInteger('degree', given.degree ?? 3, { min: 1 });
  const coef0 = checkNumber('coef0', given.coef0 ?? 1);
  if (coef0 < 0)
    throw new InputError(`coef0 is ${coef0}, which makes the polynomial kernel indefinite. Give 0 or more.`);
  return { settings: { type, gamma, degree, coef0 } };
}

export function kernelName(settings: KernelSettings): string {
  return settings.type === 'function' ? settings.name : settings.type;
}
