import { euclidean, evaluate, type MetricModel, train } from '@mlrank/core';
import { readDataset } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { createRandom, dot, type Random, toMatrix, toRows } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { renderComparison } from '@mlrank/report/node';
import { WINE_PATH } from '../../demo-data.js';
import { scoreTable } from '../../output/scores.js';
import { paragraphs } from '../../output/text.js';
import type { Terminal } from '../../terminal.js';

interface Labelled {
  rows: number[][];
  labels: string[];
  featureNames: string[];
}

const TEST_SHARE = 0.2;
const NOISE_COLUMNS = 96;
const C = 10;
const LAMBDA = 6;

async function readWine(): Promise<Labelled> {
  const { rows, labels, featureNames = [] } = await readDataset(fromPath(WINE_PATH));
  return { rows: toRows(toMatrix(rows)), labels: labels as string[], featureNames };
}

/** Holds out the same share of each class. */
function split(data: Labelled, random: Random): { corpus: Labelled; queries: Labelled } {
  const all = [...data.labels.keys()];
  const heldOut = new Set(
    [...new Set(data.labels)].flatMap((label) => {
      const members = random.shuffle(all.filter((row) => data.labels[row] === label));
      return members.slice(0, Math.round(TEST_SHARE * members.length));
    }),
  );
  const part = (isHeldOut: boolean): Labelled => {
    const keep = (_: unknown, row: number): boolean => heldOut.has(row) === isHeldOut;
    return { ...data, rows: data.rows.filter(keep), labels: data.labels.filter(keep) };
  };
  return { corpus: part(false), queries: part(true) };
}

/** Adds correlated Gaussian columns that say nothing of the class: each is a random mixture of the same draws. */
function withNoise({ rows, labels, featureNames }: Labelled, random: Random): Labelled {
  const draw = (): Float64Array => Float64Array.from({ length: NOISE_COLUMNS }, () => random.normal());
  const mixtures = Array.from({ length: NOISE_COLUMNS }, draw);
  return {
    rows: rows.map((row) => {
      const draws = draw();
      return [...row, ...mixtures.map((mixture) => dot(mixture, draws))];
    }),
    labels,
    featureNames: [...featureNames, ...mixtures.map((_, j) => `noise_${j + 1}`)],
  };
}

function describeDropped({ featureWeights }: MetricModel, real: number): string {
  const kept = (weights: number[]): string =>
    `${weights.filter((weight) => weight > 0).length} of the ${weights.length}`;
  return `Robust MLR kept ${kept(featureWeights.slice(0, real))} real features and ${kept(featureWeights.slice(real))} noise features.`;
}

/** Learns a metric on the Wine data, and draws it in `output`. */
export async function wineDemo(
  { output, robust = false, seed = 0 }: { output: string; robust?: boolean; seed?: number },
  terminal: Terminal,
): Promise<{ fields: object; lines: string[] }> {
  const wine = await readWine();
  const random = createRandom(seed);
  const data = robust ? withNoise(wine, random) : wine;
  const { corpus, queries } = split(data, random);
  const panels = [
    { key: 'baseline', title: 'Native', model: euclidean(corpus) },
    { key: 'learned', title: 'MLR', model: train(corpus, { loss: map, C }) },
    ...(robust ? [{ key: 'robust', title: 'Robust MLR', model: train(corpus, { loss: map, C, lambda: LAMBDA }) }] : []),
  ];
  const results = panels.map(({ key, title, model }) => {
    const { baseline, comparison, warnings, ...scores } = evaluate(model, { corpus, queries });
    terminal.warn([...model.warnings, ...warnings]);
    return { key, title, scores, comparison };
  });
  const picture = renderComparison({
    panels: panels.map(({ title, model }) => ({ title, model })),
    data,
    heatMaps: robust,
  });
  await terminal.write(picture, output);

  const real = wine.featureNames.length;
  const lines = paragraphs(
    [
      `Wine (M. Forina et al., UCI): ${real} measurements of ${wine.rows.length} wines of three kinds${robust ? `, and ${NOISE_COLUMNS} columns of noise` : ''}.`,
      `Trained on ${corpus.rows.length} wines with --loss map -C ${C}${robust ? `, and --lambda ${LAMBDA} for robust MLR` : ''}. The other ${queries.rows.length} are the queries.`,
      'The native metric is Euclidean distance on z-scores.',
    ],
    scoreTable(
      results.map(({ title, scores }) => [title, scores]),
      { comparison: robust ? undefined : results[1].comparison },
    ),
    robust && [describeDropped(panels[2].model, real)],
    output !== '-' && [`Drew all the wines under each metric in ${output}. Open it in a browser.`],
  );
  return { fields: Object.fromEntries(results.map(({ key, scores }) => [key, scores])), lines };
}
