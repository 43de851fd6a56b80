import { checkBoolean, checkInteger, describeValue, InputError } from '@mlrank/validate';

/** What every encoder takes. */
export interface TextOptions {
  /** Put before each query, such as "query: ". */
  queryPrefix?: string;
  /** Put before each document, such as "passage: ". */
  documentPrefix?: string;
  /** Whether to scale vectors to length 1. */
  normalize?: boolean;
  /** The most texts to embed at once. */
  batchSize?: number;
  /** Whether to keep vectors on disk, and use those that are there. */
  cache?: boolean;
  /** For models and vectors. Default: MLRANK_CACHE, else ~/.cache/mlrank. */
  cacheFolder?: string;
}

export const TEXT_OPTIONS = ['queryPrefix', 'documentPrefix', 'normalize', 'batchSize', 'cache', 'cacheFolder'];

export function checkTextOptions(options: TextOptions): void {
  for (const name of ['queryPrefix', 'documentPrefix', 'cacheFolder'] as const) {
    if (options[name] !== undefined && typeof options[name] !== 'string')
      throw new InputError(`${name} must be a string, but it is ${describeValue(options[name])}.`);
  }
  for (const name of ['normalize', 'cache'] as const)
    if (options[name] !== undefined) checkBoolean(name, options[name]);
  if (options.batchSize !== undefined) checkInteger('batchSize', options.batchSize, { min: 1 });
}
