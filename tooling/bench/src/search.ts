import { readFileSync } from 'node:fs';
import { loadModel } from '@mlrank/core';
import { BACKENDS, perBackend } from './support/backends.js';
import { runCommand } from './support/fresh.js';
import { runPython } from './support/python.js';
import { mean, startTable, twoPlaces } from './support/report.js';
import { scratchFile } from './support/scratch.js';
import { typical } from './support/typical.js';

const WIDTH = 384;
const K = 10;

/** Learns a full metric on the labelled sample, and saves it as a model and as L alone. */
function learnModel(sample: string): { model: string; factor: string } {
  const [model, factor] = ['model.json', 'factor.npy'].map(scratchFile);
  const settings = ['--similarity', 'cosine', '--scale', 'none', '-C', '100', '--max-passes', '5'];
  runCommand(['train', sample, ...settings, '-o', model]);
  const { length } = loadModel(readFileSync(model, 'utf8')).L;
  if (length !== WIDTH) throw new Error(`The learned L should have ${WIDTH} rows, but it has ${length}.`);
  runCommand(['export', model, '--array', 'L', '-o', factor]);
  return { model, factor };
}

/** The share of the neighbours in our CSV, where rows count from 1, that the peer finds for the same query. */
function sharedNeighbours(file: string, nearest: readonly number[][]): number {
  const [header, ...lines] = readFileSync(file, 'utf8').trim().split('\n');
  const [query, item] = ['query', 'item'].map((name) => header.split(',').indexOf(name));
  const ours = nearest.map(() => new Set<number>());
  for (const cells of lines.map((line) => line.split(',').map(Number))) ours[cells[query] - 1].add(cells[item] - 1);
  return mean(nearest.flatMap((items, at) => items.map((found) => Number(ours[at].has(found)))));
}

export function benchSearch(rows = '200000', queryRows = '2000'): void {
  const [corpus, queries, sample, found] = ['corpus.npy', 'queries.npy', 'sample.npz', 'found.csv'].map(scratchFile);
  runPython('clustered', { corpus, queries, sample, rows: Number(rows), query_rows: Number(queryRows), width: WIDTH });
  const { model, factor } = learnModel(sample);
  const plain = ['euclidean', '--scale', 'none'];
  const metrics = [
    { name: 'Euclidean', flags: plain, peer: { similarity: 'distance' } },
    { name: 'Cosine', flags: [...plain, '--similarity', 'cosine'], peer: { similarity: 'cosine' } },
    { name: `Learned ${WIDTH} × ${WIDTH}, cosine`, flags: [model], peer: { similarity: 'cosine', factor } },
  ];
  const row = startTable(`The top ${K} of ${rows} × ${WIDTH} for ${queryRows} queries; whole processes`, [
    'Metric',
    ...perBackend('Seconds'),
    'Seconds: FAISS',
    ...perBackend('Time ratio'),
    ...perBackend('Same neighbours, %'),
  ]);
  for (const { name, flags, peer } of metrics) {
    const faiss = typical(() => {
      const run = runPython<{ nearest: number[][] }>('flat_index', { corpus, queries, k: K, ...peer });
      return { nearest: run.nearest, seconds: run.processSeconds };
    });
    const command = ['search', ...flags, '--corpus', corpus, '--queries', queries, '-k', `${K}`, '-o', found];
    const ours = BACKENDS.map((backend) => {
      const { seconds } = typical(() => runCommand(command, backend));
      return { seconds, same: sharedNeighbours(found, faiss.nearest) };
    });
    row(
      name,
      ...[...ours, faiss].map(({ seconds }) => twoPlaces(seconds)),
      ...ours.map(({ seconds }) => twoPlaces(seconds / faiss.seconds)),
      ...ours.map(({ same }) => (100 * same).toFixed(3)),
    );
  }
}
