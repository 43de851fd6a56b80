import { defineRegularizer, type Regularizer } from '@mlrank/plugin';

function length(row: Float64Array): number {
  let squares = 0;
  for (let j = 0; j < row.length; j++) squares += row[j] * row[j];
  return Math.sqrt(squares);
}

/**
 * Robust MLR (Lim, McFee and Lanckriet, 2013): R = tr W + λ·Σᵢ ‖row i of W‖₂, under which whole features drop out.
 * `base` takes the place of the trace.
 */
export function robust(lambda = 1, base: Regularizer = { name: 'trace', trace: 1 }): Regularizer {
  if (!(Number.isFinite(lambda) && lambda >= 0)) {
    throw new RangeError(`lambda must be a finite number of at least 0, but it is ${lambda}.`);
  }
  if (lambda === 0) return base;
  return defineRegularizer({
    ...base,
    name: 'robust',
    dropsFeatures: true,
    value: (W, block) => W.reduce((sum, row) => sum + lambda * length(row), base.value?.(W, block) ?? 0),
    gradient(W, block) {
      const others = base.gradient?.(W, block);
      return W.map((row, i) => {
        const weight = lambda / (length(row) || 1);
        const slopes = others ? Float64Array.from(others[i]) : new Float64Array(row.length);
        for (let j = 0; j < row.length; j++) slopes[j] += weight * row[j];
        return slopes;
      });
    },
  });
}
