import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { checkChoice, checkInteger, checkOptionNames, describeValue, InputError, quote } from '@mlrank/validate';
import {
  checkEncoderSettings,
  type EncoderSettings,
  POOLINGS,
  PRECISIONS,
  type TransformerSettings,
} from '@mlrank/validate/internal';
import { defaultCacheFolder } from './cache-folder.js';
import { type Encoder, encoderOn } from './encoder.js';
import { positionsOf, usageOf } from './model/configuration.js';
import { type HubOptions, hubRepository, isHubName } from './model/hub.js';
import { folderRepository, type Repository } from './model/repository.js';
import { digestOf, fetchWeights } from './model/weights.js';
import { checkTextOptions, TEXT_OPTIONS, type TextOptions } from './text-options.js';
import { transformerEngine } from './transformer/engine.js';
import { findRuntime, type Runtime } from './transformer/runtime.js';
import { VectorCache } from './vector-cache.js';

/** What is not stated follows the model's own configuration. */
export interface EncoderOptions
  extends TextOptions,
    Pick<HubOptions, 'onDownload'>,
    Partial<Pick<TransformerSettings, 'pooling' | 'maxTokens' | 'precision'>> {
  /** With saved settings: where their model is now, such as a folder on a machine without a network. */
  from?: string;
  /** Default: all cores. */
  threads?: number;
  /** The module @huggingface/transformers, for a bundle in which it cannot be found. */
  runtime?: object;
}

const SETTINGS = ['pooling', 'maxTokens', 'precision', 'normalize', 'queryPrefix', 'documentPrefix'] as const;

function checkOptions(options: EncoderOptions): void {
  const others = ['pooling', 'maxTokens', 'precision', 'from', 'threads', 'runtime', 'onDownload'];
  checkOptionNames('loadEncoder', options, [...TEXT_OPTIONS, ...others]);
  checkTextOptions(options);
  if (options.pooling !== undefined) checkChoice('pooling', options.pooling, POOLINGS);
  if (options.precision !== undefined) checkChoice('precision', options.precision, PRECISIONS);
  for (const name of ['maxTokens', 'threads'] as const)
    if (options[name] !== undefined) checkInteger(name, options[name], { min: 1 });
}

function savedSettings(encoder: unknown): TransformerSettings {
  if (typeof encoder !== 'object' || encoder === null) {
    throw new InputError(
      `loadEncoder takes a model's name, a folder or saved settings, but got ${describeValue(encoder)}. ` +
        (typeof encoder === 'function'
          ? 'For a function, use createEncoder.'
          : 'A model that was trained on bare vectors has no encoder: give the name of the one that made them.'),
    );
  }
  const settings = checkEncoderSettings(encoder);
  if (settings.source !== 'function') return settings;
  throw new InputError(
    `The encoder ${quote(settings.name)} is a function in a program, so it cannot be loaded. ` +
      'Give that function to createEncoder, or give vectors that it made.',
  );
}

const isFolder = (name: string): boolean => name !== '' && !!statSync(name, { throwIfNoEntry: false })?.isDirectory();

/** A name is a folder if there is one. Saved settings say which they mean. */
async function locate(
  name: string,
  saved: TransformerSettings | undefined,
  hub: HubOptions,
): Promise<Repository & { revision?: string }> {
  const isAsSaved = name === saved?.name;
  if (isAsSaved && saved.source === 'hub' && isHubName(name)) return hubRepository(name, saved.revision, hub);
  if (isFolder(name)) return folderRepository(resolve(name));
  const [model, revision] = name.split(/@(.*)/);
  if (isHubName(model)) return hubRepository(model, revision, hub);
  throw new InputError(
    isAsSaved
      ? `The encoder was in the folder ${name}, which is not there. Say where it is now, with --encoder or the option "from".`
      : `The encoder ${quote(name)} is neither a folder nor a name on the Hugging Face Hub, such as Xenova/all-MiniLM-L6-v2.`,
  );
}

function warningsOfChange(saved: TransformerSettings, now: TransformerSettings): string[] {
  // A commit and a digest cannot be compared.
  if (saved.source !== now.source || saved.revision === now.revision) return [];
  return [
    `The encoder ${quote(now.name)} is not the one that the model was trained with, or its files have changed. ` +
      'Unless it gives the same vectors, train again.',
  ];
}

/**
 * Opens a text encoder by its name on the Hugging Face Hub (NAME, or NAME@COMMIT), its folder, or the settings that a
 * model has kept as `model.encoder`. A model is downloaded once. No code of the model's is ever run.
 */
export async function loadEncoder(
  encoder: string | EncoderSettings | null,
  options: EncoderOptions = {},
): Promise<Encoder> {
  checkOptions(options);
  const saved = typeof encoder === 'string' ? undefined : savedSettings(encoder);
  const stated: Partial<TransformerSettings> = Object.fromEntries(
    SETTINGS.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
  const { cache = true, batchSize, threads, onDownload } = options;
  const cacheFolder = resolve(options.cacheFolder ?? defaultCacheFolder());
  const runtime = (options.runtime as Runtime | undefined) ?? (await findRuntime(cacheFolder));

  const hub = { cacheFolder, onDownload };
  const repository = await locate(options.from ?? saved?.name ?? (encoder as string), saved, hub);
  const precision = stated.precision ?? saved?.precision ?? 'fp32';
  const weights = await fetchWeights(repository, precision);
  const { usage, warnings } = saved
    ? { usage: { ...saved, ...stated }, warnings: [] as string[] }
    : await usageOf(repository, stated, hub);
  const positions = await positionsOf(repository);
  if (stated.maxTokens !== undefined) checkInteger('maxTokens', stated.maxTokens, { max: positions });
  const settings: TransformerSettings = {
    ...usage,
    source: repository.revision === undefined ? 'folder' : 'hub',
    name: repository.name,
    revision: repository.revision ?? (await digestOf(repository, weights)),
    precision,
    maxTokens: Math.min(usage.maxTokens, positions),
  };
  if (saved) warnings.push(...warningsOfChange(saved, settings));

  const { folder } = repository;
  const engine = transformerEngine(settings, { runtime, folder, subfolder: weights.subfolder, batchSize, threads });
  return encoderOn(engine, settings, cache ? new VectorCache(cacheFolder, settings) : undefined, warnings);
}
