// What an adapter says about itself.
import type { SavedFields } from '@mlrank/validate';

export const ADAPTER_MEASURES = ['ndcg', 'map', 'mrr', 'prec@k', 'recall', 'auc'] as const;

export interface AdapterSettings {
  /** The measure by which the moves were chosen and validated, and its cut-off. */
  for: (typeof ADAPTER_MEASURES)[number];
  k: number;
  loss: string;
  keepIndex: boolean;
  /** The length that was asked for, if any. */
  dimensions: number | null;
  /** Whether documents could be given offsets. */
  offsets: boolean;
  seed: number;
}

/** Means over held-out queries, which had no part in fitting the moves or their weights. */
export interface Validated {
  queries: number;
  /** Plain cosine. */
  baseline: number;
  score: number;
  gain: number;
  /** The standard error of the gain. */
  gainError: number;
}

export interface Validation extends Validated {
  /** The queries none of whose answers were judged in training, if there are any. */
  unseen: Validated | null;
  /** What `keepIndex` would have scored, unless that was the setting. */
  keepIndex: Validated | null;
  /** With `dimensions`: what the vectors would have scored at their whole length. */
  fullLength: Validated | null;
}

/** One move that the adapter makes. */
export interface Contribution {
  name: string;
  description: string;
  /** Its share of the validated gain, in units of the measure. */
  gain: number;
}

export interface Summary {
  settings: AdapterSettings;
  validation: Validation;
  /** Empty if nothing was shown to beat plain cosine. */
  moves: Contribution[];
  /** How many judged queries it was fitted on. */
  trainingQueries: number;
}

export function measureName({ for: measure, k }: Pick<AdapterSettings, 'for' | 'k'>): string {
  return { ndcg: `NDCG@${k}`, map: 'MAP', mrr: 'MRR', 'prec@k': `Prec@${k}`, recall: `Recall@${k}`, auc: 'AUC' }[
    measure
  ];
}

function openValidated(fields: SavedFields): Validated {
  const [baseline, score, gain, gainError] = ['baseline', 'score', 'gain', 'gainError'].map(fields.number);
  return { queries: fields.count('queries'), baseline, score, gain, gainError };
}

export function openSummary(file: SavedFields): Summary {
  const [settings, validation] = [file.object('settings'), file.object('validation')];
  const [unseen, keepIndex, fullLength] = ['unseen', 'keepIndex', 'fullLength'].map((name) =>
    validation.has(name) ? openValidated(validation.object(name)) : null,
  );
  const k = settings.count('k') || settings.refuse('k', 'at least 1');
  return {
    settings: {
      for: settings.choice('for', ADAPTER_MEASURES),
      k,
      loss: settings.text('loss'),
      keepIndex: settings.boolean('keepIndex'),
      dimensions: settings.has('dimensions') ? settings.count('dimensions') : null,
      offsets: settings.boolean('offsets'),
      seed: settings.number('seed'),
    },
    validation: { ...openValidated(validation), unseen, keepIndex, fullLength },
    moves: file.objects('moves').map((move) => ({
      name: move.text('name'),
      description: move.text('description'),
      gain: move.number('gain'),
    })),
    trainingQueries: file.count('trainingQueries'),
  };
}
