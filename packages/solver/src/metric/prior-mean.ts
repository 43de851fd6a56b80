import {
  addScaled,
  columnMeans,
  type DenseMatrix,
  dot,
  identity,
  indexRange,
  multiply,
  shiftColumns,
  zeros,
} from '@mlrank/linalg';
import { leadingEigen, type Task } from '@mlrank/linalg/kernels';
import type { Factor, Problem } from '../problem.js';
import { disassemble, scaleFactor } from './factor.js';
import { pickRows } from './initial-point.js';
import type { PriorMean } from './penalty.js';

const ROWS_AT_ONCE = 1024;
const MOST_ROWS = 16 * ROWS_AT_ONCE;

/** Up to MOST_ROWS evenly spaced items, a slice at a time. */
function* itemSlices({ features, relevance }: Problem): Generator<DenseMatrix> {
  const count = Math.min(relevance.items, MOST_ROWS);
  for (let first = 0; first < count; first += ROWS_AT_ONCE) {
    const places = indexRange(first, Math.min(count, first + ROWS_AT_ONCE));
    yield features.gather(places.map((place) => Math.floor((place * relevance.items) / count)));
  }
}

/**
 * The multiple of the identity that the prior pulls toward, cut to the items' principal directions if there is a
 * cap on dimensions. `scale` makes the mean squared distance between items τ, as it is for cosines of unrelated
 * vectors; with cosines the scale of L has no effect, so the mean is the identity itself.
 */
export function* findPriorMean(problem: Problem): Task<PriorMean> {
  const { features, widths, diagonal, cosine, dimensions } = problem;
  const count = Math.min(problem.relevance.items, MOST_ROWS);
  const centre = new Float64Array(features.columns);
  if (!cosine) for (const slice of itemSlices(problem)) addScaled(centre, slice.rows / count, columnMeans(slice));
  const capped = !diagonal && dimensions < features.columns;
  const moments = capped ? zeros(features.columns, features.columns) : undefined;
  let meanSquare = 0;
  for (const slice of itemSlices(problem)) {
    shiftColumns(slice, centre);
    meanSquare += dot(slice.data, slice.data) / count;
    if (moments)
      addScaled(moments.data, 1 / count, multiply(slice, slice, { transposeA: true, singlePrecision: true }).data);
    yield;
  }
  let factor: Factor;
  if (moments) {
    const shapes = widths.map((width) => ({ rows: width, columns: width }));
    const spectra = disassemble(moments, shapes, false).map((block) => leadingEigen(block, dimensions));
    const directions = spectra.map(({ values, vectors }) => ({ ratios: values, rows: vectors }));
    factor = pickRows(directions, dimensions, () => 1);
  } else {
    const ones = (width: number): DenseMatrix => ({ rows: 1, columns: width, data: new Float64Array(width).fill(1) });
    factor = { diagonal, blocks: widths.map((width) => (diagonal ? ones(width) : identity(width))) };
  }
  const scale = Math.sqrt(problem.temperature / (2 * meanSquare || 1));
  const unit = cosine ? 1 : scale;
  return { factor: scaleFactor(factor, unit), unit, scale };
}
