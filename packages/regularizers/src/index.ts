import type { Regularizer } from '@mlrank/plugin';

/** R = 0. */
export const none: Regularizer = { name: 'none' };

/** R = tr W, the sum of the eigenvalues, which favours few dimensions. */
export const trace: Regularizer = { name: 'trace', trace: 1 };

/** R = tr WᵀW, which spreads weight over many dimensions. */
export const frobenius: Regularizer = { name: 'frobenius', frobenius: 1 };

/** R = tr WK: the trace in the kernel's own feature space, which is where a kernel model with it is trained. */
export const kernel: Regularizer = { name: 'kernel', trace: 1 };

/** R = ‖L − I‖², for embeddings that are good already. */
export const prior: Regularizer = { name: 'prior', prior: 1 };
