import { evaluate, tune } from '@mlrank/core';
import {
  clusters,
  fixedSplit,
  type Quality,
  qualityOf,
  type Rows,
  randomSplit,
  type Split,
  wholeSet,
} from './support/data.js';
import { runPeer } from './support/peers.js';
import { mean, share, startTable } from './support/report.js';

const SETS = ['wine', 'balance', 'ionosphere', 'wdbc', 'vehicle', 'wine-noise', 'digits'];
const METHODS = ['Euclidean', 'NCA', 'LDA', 'tune'];

/** The MAP of each method, and then its 3-NN error. tune is run once for each. */
function compare(split: Split<Rows>): number[] {
  const [forMap, forKnn] = (['map', 'knn'] as const).map((measure) =>
    evaluate(tune(split.corpus, { for: measure }), split),
  );
  const peers: Quality[] = [qualityOf(forMap.baseline), runPeer('nca', split), runPeer('lda', split)];
  return [...peers.map(({ map }) => map), forMap.map, ...peers.map(({ error }) => error), 1 - forKnn.knn];
}

const columnMeans = (rows: number[][]): number[] => rows[0].map((_, column) => mean(rows.map((row) => row[column])));

function printComparison(title: string, names: readonly string[], splitsOf: (name: string) => Split<Rows>[]): void {
  const row = startTable(title, [
    'Set',
    ...['MAP', '3-NN error'].flatMap((measure) => METHODS.map((method) => `${measure}: ${method}`)),
  ]);
  const results = names.map((name) => {
    const result = columnMeans(splitsOf(name).map(compare));
    row(name, ...result.map(share));
    return result;
  });
  row('**mean**', ...columnMeans(results).map(share));
}

export function benchQuality(): void {
  printComparison('The fixed 80/20 splits; test rows query the training rows', SETS, (name) => [fixedSplit(name)]);
}

export function benchMoreSplits(count = '2'): void {
  const seeds = Array.from({ length: Number(count) }, (_, index) => 101 + index);
  printComparison(`Means over ${count} random 80/20 splits`, [...SETS, 'iris', 'sonar', 'clusters'], (name) =>
    seeds.map((seed) => randomSplit(name === 'clusters' ? clusters(seed) : wholeSet(name), seed)),
  );
}
