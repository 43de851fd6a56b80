import type { KernelFunction, KernelSettings } from '@mlrank/kernel';
import { type DenseMatrix, toMatrix, toRows, zeros } from '@mlrank/linalg';
import { type ModelHeader, modelHeader, openModelFile, type SavedFields } from '@mlrank/validate';
import type { Metric } from './metric.js';
import { type Diagnostics, MEASURES, type Settings, STATUSES, type Tuning } from './settings.js';

const VERSION = 2;

/** Version 2 adds recall to the measures of tuning. Other models keep version 1, which every release opens. */
const versionOf = (tuning: Tuning | null): number => (tuning?.measure === 'recall' ? 2 : 1);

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

export interface ModelContents extends ColumnNames {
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
}

// JSON has no −0, so it is removed here, and a reopened model equals the saved one.
const plain = (values: Float64Array): number[] => Array.from(values, (value) => value + 0);
const plainRows = (matrix: DenseMatrix): number[][] =>
  toRows({ ...matrix, data: matrix.data.map((value) => value + 0) });

export function saveContents({ metric, diagnostics, ...rest }: ModelContents): SavedMetric {
  const { seconds: _seconds, oracleSeconds: _oracleSeconds, ...timeless } = diagnostics;
  const { featureNames, labelColumn, idColumn, settings, tuning, kernelSummary } = structuredClone(rest);
  return {
    ...modelHeader('metric', versionOf(tuning)),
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
  };
}

const optional = <T>(fields: SavedFields, name: string, read: (name: string) => T): T | null =>
  fields.has(name) ? read(name) : null;

function openKernel(fields: SavedFields): KernelSettings {
  const type = fields.choice('type', ['linear', 'rbf', 'polynomial', 'chi2', 'precomputed', 'function']);
  if (type === 'function') return { type, name: fields.text('name') };
  if (type === 'linear' || type === 'precomputed') return { type };
  const gamma = fields.number('gamma');
  return type === 'polynomial'
    ? { type, gamma, degree: fields.count('degree'), coef0: fields.number('coef0') }
    : { type, gamma };
}

function openSettings(fields: SavedFields): Settings {
  return {
    loss: fields.text('loss'),
    C: fields.number('C'),
    k: fields.count('k'),
    regularizer: fields.text('regularizer'),
    lambda: optional(fields, 'lambda', fields.number),
    diagonal: fields.boolean('diagonal'),
    dimensions: optional(fields, 'dimensions', fields.count),
    kernels: fields.objects('kernels').map(openKernel),
    landmarks: optional(fields, 'landmarks', fields.count),
    batchSize: optional(fields, 'batchSize', fields.count),
    epochs: optional(fields, 'epochs', fields.count),
    shortlist: optional(fields, 'shortlist', (name) => fields.numbers(name, 2) as [number, number]),
    scale: fields.choice('scale', ['zscore', 'none']),
    similarity: fields.choice('similarity', ['distance', 'cosine']),
    temperature: optional(fields, 'temperature', fields.number),
    solver: fields.choice('solver', ['factored', 'cutting-plane']),
    epsilon: fields.number('epsilon'),
    maxPasses: fields.count('maxPasses'),
    seed: fields.count('seed'),
  };
}

function openDiagnostics(fields: SavedFields): Diagnostics {
  return {
    objective: fields.number('objective'),
    xi: fields.number('xi'),
    estimated: fields.boolean('estimated'),
    lowerBound: optional(fields, 'lowerBound', fields.number),
    status: fields.choice('status', STATUSES),
    passes: fields.count('passes'),
    objectives: [...fields.numbers('objectives')],
    oracleCalls: fields.count('oracleCalls'),
    queries: fields.count('queries'),
    skipped: fields.count('skipped'),
  };
}

function openTuning(fields: SavedFields): Tuning {
  return {
    measure: fields.choice('measure', MEASURES),
    folds: fields.count('folds'),
    candidates: fields.objects('candidates').map((candidate) => ({
      name: candidate.text('name'),
      score: candidate.number('score'),
      standardError: candidate.number('standardError'),
      folds: candidate.count('folds'),
      weight: candidate.number('weight'),
    })),
    baseline: fields.number('baseline'),
    gain: fields.number('gain'),
    gainError: fields.number('gainError'),
    beatsBaseline: fields.boolean('beatsBaseline'),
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
    factors.every((rows) => rows.length === 0)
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
  return {
    metric: { scaling: { center, scale, means }, kernels, basis, factors, ...formOf(settings) },
    kernelSummary: summary && {
      shares: summary.numbers('shares', kernels.length),
      spectrum: summary.numbers('spectrum'),
    },
    featureNames: optional(fields, 'featureNames', (name) => [...fields.texts(name, features)]),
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
