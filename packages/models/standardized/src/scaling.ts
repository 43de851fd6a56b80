import { columnDots, columnMeans, type DenseMatrix, scaleColumns, shiftColumns } from '@mlrank/linalg';
import type { SavedFields } from '@mlrank/validate';

/** A value is scaled to (value − center) / scale. */
export interface Scaling {
  center: number[];
  scale: number[];
}

// A deviation this small beside the mean is rounding noise in a constant column.
const ROUNDING_NOISE = 1e-13;

export const unscaled = (width: number): Scaling => ({
  center: new Array(width).fill(0),
  scale: new Array(width).fill(1),
});

export function applyScaling(x: DenseMatrix, { center, scale }: Scaling): DenseMatrix {
  const centered = { ...x, data: x.data.slice() };
  shiftColumns(centered, Float64Array.from(center));
  return scaleColumns(
    centered,
    Float64Array.from(scale, (unit) => 1 / unit),
  );
}

export function zScores(x: DenseMatrix): Scaling {
  const center = Array.from(columnMeans(x));
  const centered = applyScaling(x, { ...unscaled(x.columns), center });
  const deviations = Array.from(columnDots(centered, centered), (squares) => Math.sqrt(squares / x.rows));
  return { center, scale: deviations.map((unit, j) => (unit > ROUNDING_NOISE * Math.abs(center[j]) ? unit : 1)) };
}

export function openScaling(fields: SavedFields, width: number): Scaling {
  const scale = fields.numbers('scale', width);
  if (!scale.every((unit) => unit > 0)) fields.refuse('scale', 'a list of numbers above 0');
  return { center: fields.numbers('center', width), scale };
}
