import type { TransformerSettings } from '@mlrank/validate/internal';

/** One vector from `states`, which has a row of `width` numbers for each token to pool, and no padding. */
export function pool(
  states: Float32Array,
  width: number,
  pooling: Exclude<TransformerSettings['pooling'], 'model'>,
): Float32Array {
  if (pooling === 'cls') return states.slice(0, width);
  if (pooling === 'last') return states.slice(-width);
  const count = states.length / width;
  const pooled = Float64Array.from(states.subarray(0, width));
  for (let start = width; start < states.length; start += width) {
    if (pooling === 'max') for (let j = 0; j < width; j++) pooled[j] = Math.max(pooled[j], states[start + j]);
    else for (let j = 0; j < width; j++) pooled[j] += states[start + j];
  }
  return Float32Array.from(pooling === 'max' ? pooled : pooled.map((sum) => sum / count));
}
