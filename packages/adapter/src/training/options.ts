import { readLoss } from '@mlrank/core/internal';
import { checkThreads } from '@mlrank/linalg/kernels';
import { map } from '@mlrank/loss-map';
import type { Loss, LossDefinition } from '@mlrank/plugin';
import { checkBoolean, checkChoice, checkInteger, InputError } from '@mlrank/validate';
import { ADAPTER_MEASURES, type AdapterSettings } from '../model/summary.js';
import type { Engine } from './lists.js';

export interface AdaptOptions {
  /** The measure by which the moves are chosen and validated. Default `ndcg`. */
  for?: AdapterSettings['for'];
  /** The cut-off of the measure and of the loss. Default 10. */
  k?: number;
  /** What the learned moves are trained with. Default: the MAP loss. */
  loss?: Loss | LossDefinition;
  /** Move only the queries, so that the stored documents stay as they are. */
  keepIndex?: boolean;
  /** Give vectors of this length, on both sides. */
  dimensions?: number;
  /** False gives no document an offset of its own: for ids that will not last. */
  offsets?: boolean;
  /** Default 0. */
  seed?: number;
  /** Default: all cores. The result does not depend on it. */
  threads?: number;
  /** `fraction` is a rough share of the work done, from 0 to 1. */
  onProgress?: (progress: { stage: 'validating' | 'training'; fraction: number }) => void;
}

export const ADAPT_OPTIONS: readonly (keyof AdaptOptions)[] = [
  'for',
  'k',
  'loss',
  'keepIndex',
  'dimensions',
  'offsets',
  'seed',
  'threads',
  'onProgress',
];

export function readOptions(
  options: AdaptOptions,
  corpus: { columns: number; hasIds: boolean },
): { settings: AdapterSettings; engine: Engine } {
  const loss = readLoss(options.loss ?? map);
  const k = checkInteger('k', options.k ?? 10, { min: 1 });
  const keepIndex = checkBoolean('keepIndex', options.keepIndex ?? false);
  const dimensions =
    options.dimensions === undefined
      ? null
      : checkInteger('dimensions', options.dimensions, { min: 1, max: corpus.columns });
  if (keepIndex && dimensions !== null) {
    throw new InputError('Shorter vectors need a new index, which keepIndex rules out. Ask for one or the other.');
  }
  const settings: AdapterSettings = {
    for: checkChoice('for', options.for ?? 'ndcg', ADAPTER_MEASURES),
    k,
    loss: loss.name,
    keepIndex,
    dimensions,
    offsets: checkBoolean('offsets', options.offsets ?? true) && corpus.hasIds && !keepIndex,
    seed: checkInteger('seed', options.seed ?? 0, { min: 0, max: 2 ** 32 - 1 }),
  };
  return { settings, engine: { loss, k, threads: checkThreads(options.threads) } };
}
