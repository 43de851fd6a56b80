import { join } from 'node:path';
import { evaluate, type Judgment, tune } from '@mlrank/core';
import { createRandom } from '@mlrank/linalg';
import { readQrels, readVectors } from './support/files.js';
import { percent, share, startTable } from './support/report.js';

/** Takes a folder with corpus.csv, queries.csv, train.qrels and test.qrels. Every choice is made on the training judgments. */
export async function benchRetrieval(folder?: string, otherSplits = '3'): Promise<void> {
  if (!folder) throw new Error('Give a folder with corpus.csv, queries.csv, train.qrels and test.qrels.');
  const [corpus, queries] = await Promise.all(
    ['corpus.csv', 'queries.csv'].map((file) => readVectors(join(folder, file))),
  );
  const given = await Promise.all(['train.qrels', 'test.qrels'].map((file) => readQrels(join(folder, file))));
  const queriesOf = (judgments: Judgment[]): Judgment['query'][] => [...new Set(judgments.map(({ query }) => query))];
  const row = startTable('Test MAP after tune, with cosine similarity', [
    'Split',
    'Plain cosine',
    'Tuned',
    'Gain, %',
    'Validated gain',
  ]);
  for (let seed = 0; seed <= Number(otherSplits); seed++) {
    const heldOut = new Set(
      createRandom(100 + seed)
        .shuffle(queriesOf(given.flat()))
        .slice(0, queriesOf(given[1]).length),
    );
    const [training, test] =
      seed === 0 ? given : [false, true].map((held) => given.flat().filter(({ query }) => heldOut.has(query) === held));
    const model = tune({ corpus, queries, judgments: training }, { for: 'map', similarity: 'cosine' });
    const { map, baseline } = evaluate(model, { corpus, queries, judgments: test });
    const validated = `${share(model.tuning?.gain ?? 0)} ± ${share(model.tuning?.gainError ?? 0)}`;
    row(
      seed === 0 ? 'given' : `random ${seed}`,
      share(baseline.map),
      share(map),
      percent(map / baseline.map - 1),
      validated,
    );
  }
}
