import { existsSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { isAdapter } from '@mlrank/adapter/internal';
import { type Adapter, loadAdapter } from '@mlrank/adapter/model';
import { loadModel, type MetricModel } from '@mlrank/core/model';
import { fromPath } from '@mlrank/io/node';
import { InputError, isInputError, modelKind, quote } from '@mlrank/validate';
import type { SideFlags } from '../flags.js';
import type { Terminal } from '../terminal.js';

export interface ModelFile {
  kind: string;
  /** Runs a loader on the file's contents, and names the file in its errors. */
  open<T>(load: (saved: unknown) => T | Promise<T>): Promise<T>;
}

const DATA_FILE = /\.(?:[ct]sv|txt|jsonl|ndjson|parquet|xlsx|np[yz]|mat|svm)(?:\.gz)?$/i;

export const isEuclidean = (name: string): boolean => name.toLowerCase() === 'euclidean';

/** A model is data: reading one never loads code. */
export async function readModelFile(path: string): Promise<ModelFile> {
  if (isEuclidean(path) && !existsSync(path)) {
    throw new InputError('Only test, search and report take the word euclidean. Name a model file.');
  }
  const file = fromPath(path);
  async function named<T>(work: () => T | Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (error) {
      throw isInputError(error) ? new InputError(`${file.name}: ${error.message}`) : error;
    }
  }
  const contents = await named(() => text(file.open()));
  let saved: unknown = contents;
  try {
    saved = JSON.parse(contents);
  } catch {
    // Given the text, modelKind says what is wrong with it.
    if (DATA_FILE.test(path))
      throw new InputError(
        `${file.name}: This is data, not a model. The model comes first, as in: mlrank transform MODEL DATA`,
      );
  }
  return { kind: await named(() => modelKind(saved)), open: (load) => named(() => load(saved)) };
}

/** What ranks: a metric from train or tune, or an adapter. */
export type Ranker = MetricModel | Adapter;

export async function readRanker(path: string): Promise<Ranker> {
  const { kind, open } = await readModelFile(path);
  return open((saved): Ranker => {
    if (kind === 'metric') return loadModel(saved);
    if (kind === 'adapter') return loadAdapter(saved);
    throw new InputError(
      `A metric from train or tune is needed here, or an adapter, but this model's kind is ${quote(kind)}. ` +
        'A model from fit works with predict and inspect.',
    );
  });
}

export async function readMetric(path: string): Promise<MetricModel> {
  const model = await readRanker(path);
  if (!isAdapter(model)) return model;
  throw new InputError(`${fromPath(path).name}: A metric from train or tune is needed here, but this is an adapter.`);
}

export function sideOf({ side }: SideFlags): NonNullable<SideFlags['side']> {
  if (side) return side;
  throw new InputError('An adapter moves queries and documents differently. Give --side queries or --side documents.');
}

export function warnIfZero(model: Ranker, terminal: Terminal): void {
  if (isAdapter(model) || model.diagnostics.status !== 'zero-metric') return;
  terminal.warn(['The model is a zero metric, so every distance is 0. Train it again with a larger C, or use tune.']);
}
