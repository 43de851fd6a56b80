import type { RowSource } from '@mlrank/linalg';
import type { Task } from '@mlrank/solver';
import { InputError } from '@mlrank/validate';
import type { Scaling } from '../model/metric.js';
import { slices } from '../model/rows.js';
import type { Settings } from '../model/settings.js';

// A deviation this small beside the mean is rounding noise in a constant column.
const ROUNDING_NOISE = 1e-13;
const LARGEST_UNSCALED = 1e30;

export interface FittedScaling extends Scaling {
  /** The columns that are not constant. */
  varying: number[];
  /** Σ over the columns of their variance after scaling. */
  totalVariance: number;
}

/** Column means and population deviations, read a slice at a time and without overflow in any units. */
export function* fitScaling(source: RowSource, kind: Settings['scale']): Task<FittedScaling> {
  const { rows, columns } = source;
  // Sums are taken about the first row, and squares in units of the largest offset from it.
  const origin = source.gather([0]).data;
  const [shift, reach, squares] = [0, 1, 2].map(() => new Float64Array(columns));
  for (const indices of slices(rows, columns)) {
    const { data } = source.gather(indices);
    for (let at = 0; at < data.length; at += columns) {
      for (let j = 0; j < columns; j++) {
        const offset = data[at + j] - origin[j];
        shift[j] += offset / rows;
        if (Math.abs(offset) > reach[j]) {
          squares[j] *= (reach[j] / offset) ** 2;
          reach[j] = Math.abs(offset);
        }
        if (offset !== 0) squares[j] += (offset / reach[j]) * (offset / reach[j]);
      }
    }
    yield;
  }
  const means = origin.map((value, j) => value + shift[j]);
  const deviations = reach.map((unit, j) =>
    unit === 0 ? 0 : unit * Math.sqrt(Math.max(0, squares[j] / rows - (shift[j] / unit) ** 2)),
  );
  const tooLarge = reach.findIndex(
    (unit, j) => !(unit + Math.abs(origin[j]) < (kind === 'none' ? LARGEST_UNSCALED : Infinity)),
  );
  if (tooLarge >= 0) {
    throw new InputError(
      `Feature ${tooLarge + 1} is so large that distances would overflow. Scale it down, or use the scale zscore.`,
    );
  }
  const varies = (j: number): boolean => deviations[j] > ROUNDING_NOISE * Math.abs(means[j]);
  const varying = Array.from(means.keys()).filter(varies);
  const scale = deviations.map((deviation, j) => (kind === 'zscore' && varies(j) ? deviation : 1));
  const totalVariance = varying.reduce((sum, j) => sum + (deviations[j] / scale[j]) ** 2, 0);
  return { means, center: kind === 'zscore' ? means : new Float64Array(columns), scale, varying, totalVariance };
}
