import { type MatrixLike, type MetricModel, search } from '@mlrank/core';
import { toMatrix } from '@mlrank/linalg';
import type { ProjectedPoint } from '@mlrank/report';
import { pickRows } from '@mlrank/report/internal';
import type { Example, Neighborhood, Side } from '../messages.js';
import type { Split } from './data.js';

export interface Comparison {
  split: Split;
  models: Record<Side, MetricModel>;
  points: ProjectedPoint[];
}

const NEIGHBORS = 5;

function exampleAt({ split, points }: Comparison, row: number, isQuery: boolean): Example {
  const { rows, labels, ids } = pickRows(isQuery ? split.queries : split.corpus, [row]);
  return {
    name: String(ids?.[0]),
    label: String(labels?.[0]),
    point: points.findIndex((point) => point.row === row && point.isQuery === isQuery),
    pixels: split.areDigits ? Array.from(toMatrix(rows as MatrixLike).data) : undefined,
  };
}

/** The training rows nearest to a point, in all dimensions and not only the two that are drawn. */
export function neighborhoodOf(comparison: Comparison, point: number): Neighborhood {
  const { corpus, queries } = comparison.split;
  const { row, isQuery } = comparison.points[point];
  const options = { corpus, queries: pickRows(isQuery ? queries : corpus, [row]), k: NEIGHBORS + 1 };
  const nearest = (side: Side): Example[] =>
    search(comparison.models[side], options)[0]
      .filter(({ index }) => isQuery || index !== row)
      .slice(0, NEIGHBORS)
      .map(({ index }) => exampleAt(comparison, index, false));
  return { chosen: exampleAt(comparison, row, isQuery), native: nearest('native'), learned: nearest('learned') };
}

/** The held-out point with the most native neighbours of another label. The learned metric has no say in this. */
export function hardestPoint({ split: { corpus, queries }, models, points }: Comparison): number {
  const heldOut = points.filter(({ isQuery }) => isQuery);
  const asked = pickRows(
    queries,
    heldOut.map(({ row }) => row),
  );
  const misses = search(models.native, { corpus, queries: asked, k: NEIGHBORS }).map(
    (neighbors, at) => neighbors.filter(({ index }) => corpus.labels?.[index] !== heldOut[at].label).length,
  );
  return points.indexOf(heldOut[misses.indexOf(Math.max(...misses))]);
}
