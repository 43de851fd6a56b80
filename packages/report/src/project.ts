import type { Dataset, MetricModel } from '@mlrank/core';
import { scaleInPlace, toMatrix } from '@mlrank/linalg';
import { checkOptionNames, describeValue, InputError } from '@mlrank/validate';
import { principalCoordinates } from './principal.js';
import { countRows, pickRows, sampleIndices } from './sample.js';

export interface ProjectedPoint {
  x: number;
  y: number;
  /** The row of the corpus, or of the queries, counted from 0. */
  row: number;
  isQuery: boolean;
  /** Several labels are joined by commas. Null if the row has none. */
  label: string | null;
}

/** Plain data, so that a worker can send it to a page. */
export interface Projection {
  /** The corpus, then the queries. The same data gives the same rows under every model. */
  points: ProjectedPoint[];
  /** The share of the variance along x and along y. */
  shares: [x: number, y: number];
  /** The number of rows before sampling. */
  rows: number;
}

const MOST_POINTS = 2000;
const MOST_QUERIES = 500;

export function checkModel(model: MetricModel, name = 'model'): void {
  if (typeof model?.transform === 'function' && model.settings?.kernels) return;
  throw new InputError(
    `${name} must be a model from train, tune, euclidean or loadModel, but it is ${describeValue(model)}.`,
  );
}

function labelAt({ labels }: Dataset, row: number): string | null {
  const names = [labels?.[row] ?? []].flat().map(String);
  return names.length > 0 ? [...new Set(names)].sort().join(', ') : null;
}

/** Places a sample of the rows along their two principal directions under the model. */
export function project(model: MetricModel, data: { corpus: Dataset; queries?: Dataset }): Projection {
  checkModel(model);
  checkOptionNames('project', data, ['corpus', 'queries']);
  const queries = data.queries ? countRows(data.queries, 'queries') : 0;
  const items = countRows(data.corpus, 'corpus');
  const queryRows = sampleIndices(queries, MOST_QUERIES);
  const parts = [
    { set: data.corpus, rows: sampleIndices(items, MOST_POINTS - queryRows.length), isQuery: false },
    ...(data.queries ? [{ set: data.queries, rows: queryRows, isQuery: true }] : []),
  ];
  const facts = parts.flatMap(({ set, rows, isQuery }) =>
    Array.from(rows, (row) => ({ row, isQuery, label: labelAt(set, row) })),
  );
  const embedded = parts.flatMap(({ set, rows }) => model.transform(pickRows(set, rows)));
  const { axes, shares } = principalCoordinates(toMatrix(embedded));
  // A direction's sign is arbitrary. Keeping one class, or else one row, to the left and below makes plots comparable.
  const [first] = facts.flatMap(({ label }) => label ?? []).sort();
  const anchors = first === undefined ? [0] : facts.flatMap(({ label }, at) => (label === first ? at : []));
  for (const axis of axes) if (anchors.reduce((sum, at) => sum + axis[at], 0) > 0) scaleInPlace(axis, -1);
  return {
    points: facts.map((fact, at) => ({ x: axes[0][at], y: axes[1][at], ...fact })),
    shares,
    rows: items + queries,
  };
}
