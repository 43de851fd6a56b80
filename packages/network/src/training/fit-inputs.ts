import { indexRange, type RowSource, selectColumns } from '@mlrank/linalg';
import type { InputLayer } from '../model/inputs.js';

const SAMPLED_ELEMENTS = 2 ** 20;
// The centre and scale are those of a feature with this share cut off each end, so that a wild cell cannot set them.
const TRIMMED = 0.01;

function moments(values: Float64Array): { mean: number; deviation: number } {
  const mean = values.reduce((sum, value) => sum + value / values.length, 0);
  const reach = Math.max(mean - values[0], values[values.length - 1] - mean) || 1;
  const variance = values.reduce((sum, value) => sum + ((value - mean) / reach) ** 2, 0) / values.length;
  return { mean, deviation: values[0] === values[values.length - 1] ? 0 : reach * Math.sqrt(variance) };
}

/** `ramps` is the most that a feature gets. `indicators` get none, and are not scaled. */
export function fitInputs(features: RowSource, indicators: readonly number[], ramps: number): InputLayer {
  const count = Math.min(features.rows, Math.max(1000, Math.floor(SAMPLED_ELEMENTS / features.columns)));
  const sample = features.gather(indexRange(0, count).map((at) => (at * features.rows) / count));
  const cut = Math.min(Math.ceil(TRIMMED * count), (count - 1) >> 2);
  const unscaled = new Set(indicators);
  const layer: InputLayer = { center: [], scale: [], knots: [] };
  for (let j = 0; j < features.columns; j++) {
    const sorted = selectColumns(sample, [j]).data.sort();
    const trimmed = sorted.subarray(cut, count - cut);
    const { mean, deviation } = moments(trimmed[0] < trimmed[trimmed.length - 1] ? trimmed : sorted);
    const quantileAt = (knot: number): number => trimmed[Math.round((knot / ramps) * (trimmed.length - 1))] + 0;
    const knots =
      ramps > 0 && !unscaled.has(j)
        ? [...new Set(Array.from({ length: ramps + 1 }, (_, knot) => quantileAt(knot)))]
        : [];
    layer.center.push(mean + 0);
    layer.scale.push(unscaled.has(j) ? 1 : deviation || 1);
    layer.knots.push(knots.length > 2 ? knots : []);
  }
  return layer;
}
