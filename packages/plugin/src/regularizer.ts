import { checkFields } from './known-fields.js';

/** A symmetric matrix, as its rows. */
export type MetricRows = readonly Float64Array[];

/**
 * R(W) is the sum of the terms given. The solver works out the first three without forming W, so prefer them
 * where they fit. With several kernels, R is applied to each kernel's W and the results are added.
 */
export interface Regularizer {
  readonly name: string;
  /** The weight of tr W. */
  readonly trace?: number;
  /** The weight of tr WᵀW. */
  readonly frobenius?: number;
  /** The weight of ‖L − I‖², where W = LᵀL and L is measured in units of its starting scale. */
  readonly prior?: number;
  /** A term of your own. `block` is the index of the kernel that W belongs to, and otherwise 0. */
  readonly value?: (W: MetricRows, block: number) => number;
  /** The derivative of `value` by each element of W. */
  readonly gradient?: (W: MetricRows, block: number) => readonly ArrayLike<number>[];
  /** `value` has a kink where a row of W is 0, so the solver should try dropping whole features. */
  readonly dropsFeatures?: boolean;
}

/** Checks a regularizer's fields and returns it. */
export function defineRegularizer(definition: Regularizer): Regularizer {
  const name = definition?.name;
  if (typeof name !== 'string' || name === '') {
    throw new TypeError("A regularizer needs a name: defineRegularizer({ name: 'mine', value, gradient }).");
  }
  checkFields('regularizer', definition, ['name', 'trace', 'frobenius', 'prior', 'value', 'gradient', 'dropsFeatures']);
  for (const term of ['trace', 'frobenius', 'prior'] as const) {
    const weight = definition[term] ?? 0;
    if (Number.isFinite(weight) && weight >= 0) continue;
    throw new TypeError(`The regularizer "${name}" has ${term}: ${weight}. Give a weight of 0 or more.`);
  }
  const own = [definition.value, definition.gradient];
  if (own.some(Boolean) && !own.every((part) => typeof part === 'function')) {
    throw new TypeError(`The regularizer "${name}" needs both a value function and a gradient function.`);
  }
  return definition;
}
