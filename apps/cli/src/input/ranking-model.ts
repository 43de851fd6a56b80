import { type Dataset, euclidean, type MetricModel, type RankingData } from '@mlrank/core';
import { InputError } from '@mlrank/validate';
import { type CorpusFlags, stated } from '../flags.js';
import type { Terminal } from '../terminal.js';
import { type Layout, layoutOfModel } from './examples.js';
import { isEuclidean, readMetric } from './model-file.js';
import { readRankingData } from './ranking-data.js';

/** A model whose corpus is yet to be read. The Euclidean model takes its scaling from that corpus. */
export interface RankingModel {
  layout: Layout;
  on(corpus: Dataset): MetricModel;
}

export function savedModel(model: MetricModel): RankingModel {
  return { layout: layoutOfModel(model), on: () => model };
}

/** `name` is a model file or the word euclidean. */
export async function readRankingModel(name: string, flags: CorpusFlags): Promise<RankingModel> {
  const options = stated(flags, 'scale', 'similarity');
  if (isEuclidean(name)) {
    const scale = flags.qrels === undefined ? 'zscore' : 'none';
    return { layout: {}, on: (corpus) => euclidean(corpus, { scale, ...options }) };
  }
  const model = await readMetric(name);
  for (const setting of ['scale', 'similarity'] as const) {
    if ((options[setting] ?? model.settings[setting]) === model.settings[setting]) continue;
    throw new InputError(
      `The model was trained with --${setting} ${model.settings[setting]}, and always applies it. ` +
        `Leave out --${setting}, or train again.`,
    );
  }
  return savedModel(model);
}

/** A model and the data to score it on. With `texts`, the queries keep their text. */
export async function readTestCase(
  name: string,
  flags: CorpusFlags,
  terminal: Terminal,
  { texts }: Pick<Layout, 'texts'> = {},
): Promise<{ model: MetricModel; data: RankingData }> {
  const { layout, on } = await readRankingModel(name, flags);
  const data = await readRankingData(flags.corpus, flags, { ...layout, texts }, terminal);
  return { model: on(data.corpus), data };
}
