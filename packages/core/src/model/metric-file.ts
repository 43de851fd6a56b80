import { type Column, describeFeatures, openColumns } from '@mlrank/columns';
import type { KernelFunction } from '@mlrank/kernel';
import { type DenseMatrix, toMatrix, toRows, zeros } from '@mlrank/linalg';
import { openNetwork, saveNetwork } from '@mlrank/network/model';
import { type ModelHeader, modelHeader, openModelFile, type SavedFields } from '@mlrank/validate';
import { type EncoderSettings, openEncoderSettings } from '@mlrank/validate/internal';
import type { Metric } from './metric.js';
import { openDataSummary, openDiagnostics, openSettings, openTuning, optional } from './open-settings.js';
import type { DataSummary, Diagnostics, Settings, Tuning } from './settings.js';

const VERSION = 3;

/** The oldest version that holds the model, so that older releases open whatever they would read rightly. */
function versionOf({ tuning, columns, metric, trainedOn }: ModelContents): number {
  if (columns || metric.network || trainedOn?.hasTarget || tuning?.measure === 'balanced') return 3;
  return tuning?.measure === 'recall' ? 2 : 1;
}

/** The names of the training table's columns, where it had them. */
export interface ColumnNames {
  featureNames: string[] | null;
  labelColumn: string | null;
  idColumn: string | null;
}

/** What cannot be worked out from a kernel model's L, which acts on kernel values. */
export interface KernelSummary {
  /** Each kernel's share of the variance of the embedded training rows. */
  shares: number[];
  /** The eigenvalues of W in the space in which it was trained. */
  spectrum: number[];
}

/** The same for a model with a network. */
interface NetworkSummary {
  /** Each feature's share in driving the output. */
  weights: number[];
  dimensionality: number;
}

export interface ModelContents extends ColumnNames {
  /** Null where the table had only numbers, and no gaps. */
  columns: Column[] | null;
  trainedOn: DataSummary | null;
  encoder: EncoderSettings | null;
  networkSummary: NetworkSummary | null;
  metric: Metric;
  kernelSummary: KernelSummary | null;
  settings: Settings;
  diagnostics: Diagnostics;
  tuning: Tuning | null;
}

export interface SavedMetric extends ModelHeader<'metric'>, ColumnNames {
  settings: Settings;
  diagnostics: Diagnostics;
  tuning: Tuning | null;
  center: number[];
  scale: number[];
  means: number[];
  /** L for each kernel, or one L without any. A diagonal L is one row. */
  factors: number[][][];
  basis: number[][] | null;
  kernelSummary: KernelSummary | null;
  trainedOn?: DataSummary;
  /** A release that does not know this field still takes vectors rightly, so it asks for no new version. */
  encoder?: EncoderSettings;
  columns?: object[];
  network?: object;
}

// JSON has no −0, so it is removed here, and a reopened model equals the saved one.
const plain = (values: Float64Array): number[] => Array.from(values, (value) => value + 0);
const plainRows = (matrix: DenseMatrix): number[][] =>
  toRows({ ...matrix, data: matrix.data.map((value) => value + 0) });

export function saveContents(contents: ModelContents): SavedMetric {
  const { metric, diagnostics, encoder, ...rest } = contents;
  const { seconds: _seconds, oracleSeconds: _oracleSeconds, ...timeless } = diagnostics;
  const { featureNames, labelColumn, idColumn, settings, tuning, kernelSummary, trainedOn, columns, networkSummary } =
    structuredClone(rest);
  return {
    ...modelHeader('metric', versionOf(contents)),
    settings,
    featureNames,
    labelColumn,
    idColumn,
    center: plain(metric.scaling.center),
    scale: plain(metric.scaling.scale),
    means: plain(metric.scaling.means),
    factors: metric.factors.map(plainRows),
    basis: metric.basis && plainRows(metric.basis),
    kernelSummary,
    diagnostics: structuredClone(timeless),
    tuning,
    ...(trainedOn && { trainedOn }),
    ...(encoder && { encoder: structuredClone(encoder) }),
    ...(columns && { columns }),
    ...(metric.network && { network: { ...saveNetwork(metric.network), ...networkSummary } }),
  };
}

function openFactors(fields: SavedFields, count: number, width: number, diagonal: boolean): DenseMatrix[] {
  const { factors } = fields.raw;
  const isRow = (row: unknown): boolean => Array.isArray(row) && row.length === width && row.every(Number.isFinite);
  const isFactor = (rows: unknown): boolean =>
    Array.isArray(rows) && (!diagonal || rows.length === 1) && rows.every(isRow);
  if (
    !Array.isArray(factors) ||
    factors.length !== count ||
    !factors.every(isFactor) ||
    (factors.every((rows) => rows.length === 0) && !fields.has('network'))
  ) {
    return fields.refuse(
      'factors',
      `a list of ${count} matrices, each with ${diagonal ? 'one row' : 'rows'} of ${width} finite numbers`,
    );
  }
  return factors.map((rows) => (rows.length > 0 ? toMatrix(rows) : zeros(0, width)));
}

/** Checks every field. `kernelFunctions` stand in, in order, for the kernels that were a user's functions. */
export function openContents(saved: unknown, kernelFunctions: readonly KernelFunction[]): ModelContents {
  const fields = openModelFile(saved, 'metric', VERSION);
  const settings = openSettings(fields.object('settings'));
  const { length: features } = fields.numbers('center');
  const [center, scale, means] = ['center', 'scale', 'means'].map((name) =>
    Float64Array.from(fields.numbers(name, features)),
  );
  if (features === 0 || !scale.every((value) => value > 0)) fields.refuse('scale', 'a list of numbers above 0');
  const functions = [...kernelFunctions];
  const kernels = settings.kernels.map((kernel) => ({
    settings: kernel,
    compute: kernel.type === 'function' ? functions.shift() : undefined,
  }));
  const precomputed = settings.kernels.filter(({ type }) => type === 'precomputed').length;
  if (precomputed > 0 && precomputed < kernels.length) fields.refuse('settings.kernels', 'all precomputed, or none');
  const basis = kernels.length > precomputed ? toMatrix(fields.matrix('basis', undefined, features)) : null;
  if (basis?.rows === 0) fields.refuse('basis', 'one or more rows');
  const factors = openFactors(
    fields,
    kernels.length || 1,
    basis?.rows ?? features / (precomputed || 1),
    settings.diagonal,
  );
  const summary = kernels.length > 0 ? fields.object('kernelSummary') : null;
  const columns = fields.has('columns') ? openColumns(fields) : null;
  if (columns && describeFeatures(columns).length !== features)
    fields.refuse('columns', `columns that give ${features} features`);
  const network = settings.network || fields.has('network') ? fields.object('network') : null;
  if (network && !settings.network) fields.refuse('settings.network', 'an object');
  const linear = { scaling: { center, scale, means }, kernels, basis, factors, ...formOf(settings) };
  return {
    metric: network ? { ...linear, network: openNetwork(network, features) } : linear,
    networkSummary: network && {
      weights: [...network.numbers('weights', features)],
      dimensionality: network.count('dimensionality'),
    },
    columns,
    trainedOn: optional(fields, 'trainedOn', (name) => openDataSummary(fields.object(name))),
    encoder: optional(fields, 'encoder', (name) => openEncoderSettings(fields.object(name))),
    kernelSummary: summary && {
      shares: summary.numbers('shares', kernels.length),
      spectrum: summary.numbers('spectrum'),
    },
    featureNames: optional(fields, 'featureNames', (name) => [...fields.texts(name, columns?.length ?? features)]),
    labelColumn: optional(fields, 'labelColumn', fields.text),
    idColumn: optional(fields, 'idColumn', fields.text),
    settings,
    diagnostics: openDiagnostics(fields.object('diagnostics')),
    tuning: optional(fields, 'tuning', (name) => openTuning(fields.object(name))),
  };
}

/** The part of a metric that its settings decide. */
export function formOf({
  similarity,
  diagonal,
  dimensions,
}: Settings): Pick<Metric, 'similarity' | 'diagonal' | 'compact'> {
  return { similarity, diagonal, compact: dimensions !== null };
}
