// The parts of a model file that say how it was trained.
import type { KernelSettings } from '@mlrank/kernel';
import type { SavedFields } from '@mlrank/validate';
import {
  type DataSummary,
  type Diagnostics,
  MEASURES,
  type NetworkSettings,
  type Settings,
  STATUSES,
  type Tuning,
  WINNERS,
} from './settings.js';

export const optional = <T>(fields: SavedFields, name: string, read: (name: string) => T): T | null =>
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

function openNetworkSettings(fields: SavedFields): NetworkSettings {
  const [members, hidden, outputs, steps] = ['members', 'hidden', 'outputs', 'steps'].map(fields.count);
  return { members, hidden, outputs, steps, share: fields.number('share') };
}

export function openSettings(fields: SavedFields): Settings {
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
    ...(fields.has('network') && { network: openNetworkSettings(fields.object('network')) }),
  };
}

export function openDiagnostics(fields: SavedFields): Diagnostics {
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

export function openTuning(fields: SavedFields): Tuning {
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
    ...(fields.has('newClasses') && fields.boolean('newClasses') && { newClasses: true }),
    ...(fields.has('nonlinear') && { nonlinear: openNonlinear(fields.object('nonlinear')) }),
  };
}

function openNonlinear(fields: SavedFields): Tuning['nonlinear'] {
  return {
    winner: fields.choice('winner', WINNERS),
    score: fields.number('score'),
    linearScore: fields.number('linearScore'),
  };
}

export function openDataSummary(fields: SavedFields): DataSummary {
  return {
    rows: fields.count('rows'),
    queries: optional(fields, 'queries', fields.count),
    features: fields.count('features'),
    labelColumn: optional(fields, 'labelColumn', fields.text),
    groupColumn: optional(fields, 'groupColumn', fields.text),
    classes: optional(fields, 'classes', fields.count),
    hasTarget: fields.boolean('hasTarget'),
    notes: [...fields.texts('notes')],
  };
}
