import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { normalized, scaled } from '@mlrank/linalg/kernels';
import { principalAxes, sampleRows } from '../moves/spectrum.js';
import { stack } from './lists.js';

const SAMPLED_ELEMENTS = 2 ** 22;

/** The axes along which the moved vectors keep most of their length. Both sides count equally. */
export function projectionFor(documents: FloatMatrix, queries: FloatMatrix, dimensions: number): FloatMatrix {
  const [top, bottom] = [documents, queries].map((rows) => {
    const sample = normalized(sampleRows(rows, Math.floor(SAMPLED_ELEMENTS / rows.columns)));
    return scaled(sample, sample.rows ** -0.5);
  });
  return principalAxes(stack(top, bottom), dimensions);
}
