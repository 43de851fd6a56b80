import { evaluate, type TrainOptions, train, tune } from '@mlrank/core';
import { createRandom } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { correlatedNoise, type Rows, randomParts, randomSplit, type Split, wholeSet } from './support/data.js';
import { mean, percent, startTable } from './support/report.js';

const KS = [1, 3, 5, 7, 9, 11, 15];
const seedsUpTo = (count: string): number[] => Array.from({ length: Number(count) }, (_, index) => 1001 + index);
const placeOfLeast = (values: readonly number[]): number => values.indexOf(Math.min(...values));

/** The kNN error at each of KS, on each of the given sets of queries. */
function errors(corpus: Rows, options: TrainOptions, ...queries: Rows[]): number[][] {
  const model = train(corpus, { loss: map, shortlist: false, ...options });
  return queries.map((part) => evaluate(model, { corpus, queries: part, k: KS }).byK.map(({ knn }) => 1 - knn));
}

const GRID_2010: TrainOptions[] = [
  ...[1, 10, 100, 1000].map((C) => ({ C })),
  ...[1, 10].map((C) => ({ C, regularizer: 'frobenius' as const })),
  ...[10, 100, 1000].map((C) => ({ C, shortlist: [10, 100] as const })),
];

/** McFee and Lanckriet (2010), Table 2: random 80/20 splits, at the setting and k with the least mean test error. */
export function benchPaper2010(splits = '50', nestedSplits = '8'): void {
  const header = [
    'Set',
    'Best of the grid',
    'At',
    `Nested: tune, k = 3, first ${nestedSplits} splits`,
    'Best of the grid on those splits',
  ];
  const row = startTable(`kNN error in %, over ${splits} splits`, header);
  for (const name of ['balance', 'ionosphere', 'wdbc', 'wine']) {
    const all: Split<Rows>[] = seedsUpTo(splits).map((seed) => randomSplit(wholeSet(name), seed));
    const bySplit = all.map(({ corpus, queries }) =>
      GRID_2010.flatMap((options) => errors(corpus, options, queries)[0]),
    );
    const meansOver = (count: number): number[] =>
      bySplit[0].map((_, cell) => mean(bySplit.slice(0, count).map((cells) => cells[cell])));
    const means = meansOver(all.length);
    const best = placeOfLeast(means);
    const setting = `${JSON.stringify(GRID_2010[Math.floor(best / KS.length)])}, k = ${KS[best % KS.length]}`;
    const nested = all
      .slice(0, Number(nestedSplits))
      .map((split) => 1 - evaluate(tune(split.corpus, { for: 'knn' }), split).knn);
    row(name, percent(means[best]), setting, percent(mean(nested)), percent(Math.min(...meansOver(nested.length))));
  }
}

const NOISE_FEATURES = 256;
const GRIDS_2013: Record<string, TrainOptions[]> = {
  MLR: [1, 10].map((C) => ({ C })),
  'Robust MLR': [{ lambda: 1, C: 1 }, ...[2, 3, 5].map((C) => ({ lambda: 10, C }))],
  'Diagonal MLR': [1, 3, 10].map((C) => ({ C, diagonal: true })),
};

/** Lim, McFee and Lanckriet (2013): added noise features, 40/30/30 splits, and C, λ and k chosen on the middle part. */
export function benchPaper2013(splits = '10'): void {
  const row = startTable(`kNN error in % with ${NOISE_FEATURES} noise features, over ${splits} splits`, [
    'Set',
    ...Object.keys(GRIDS_2013),
  ]);
  for (const name of ['wine', 'ionosphere']) {
    const results = seedsUpTo(splits).map((seed) => {
      const { rows, labels } = wholeSet(name);
      const noise = correlatedNoise(createRandom(seed), NOISE_FEATURES);
      const [corpus, ...others] = randomParts(
        { rows: rows.map((values) => [...values, ...noise()]), labels },
        [0.4, 0.3, 0.3],
        seed,
      );
      return Object.values(GRIDS_2013).map((grid) => {
        const cells = grid.map((options) => errors(corpus, options, ...others));
        return cells.flatMap(([, test]) => test)[placeOfLeast(cells.flatMap(([validation]) => validation))];
      });
    });
    row(name, ...results[0].map((_, method) => percent(mean(results.map((result) => result[method])))));
  }
}
