import type { Dataset, MetricModel } from '@mlrank/core';
import { contentsOf, withTable } from '@mlrank/core/internal';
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

const TARGET_PARTS = ['1: lowest quarter', '2: second quarter', '3: third quarter', '4: highest quarter'];

/** Rows with a target are labelled by the quarter of the corpus in which it falls. */
function withLabels(set: Dataset, { targets: known }: Dataset): Dataset {
  if (!known || !set.targets) return set;
  const sorted = Float64Array.from(known).sort();
  const edges = [1, 2, 3].map((part) => sorted[Math.floor((part * sorted.length) / 4)]);
  return {
    ...set,
    labels: Array.from(set.targets, (target) => TARGET_PARTS[edges.filter((edge) => target >= edge).length]),
  };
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
  const facts = parts.flatMap(({ set, rows, isQuery }) => {
    const labelled = withLabels(withTable(set, '', contentsOf(model)), data.corpus);
    return Array.from(rows, (row) => ({ row, isQuery, label: labelAt(labelled, row) }));
  });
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
