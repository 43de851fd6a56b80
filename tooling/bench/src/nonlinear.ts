import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { euclidean, evaluate, loadModel, type MetricModel, type RankingData, train, tune } from '@mlrank/core';
import { scoreRankings } from '@mlrank/evaluation';
import { readDataset } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { createRandom, identity } from '@mlrank/linalg';
import { BACKENDS } from './support/backends.js';
import { fashion, normals, type Quality, qualityOf, type Rows, type Split } from './support/data.js';
import { readLabelledVectors } from './support/files.js';
import { runCommand } from './support/fresh.js';
import { runPeer } from './support/peers.js';
import { runPython } from './support/python.js';
import { mapAndError, mean, share, startTable, twoPlaces } from './support/report.js';
import { scratchFile } from './support/scratch.js';

const OURS = ['Ours', 'MAP among test rows', 'Winners', 'Seconds'];

/** The whole command, once for MAP and once for 3-NN. */
function runNonlinear(
  file: string,
  test: Required<Pick<RankingData, 'corpus' | 'queries'>>,
): Quality & { among: number; winners: string; seconds: number[] } {
  const [forMap, forKnn] = ['map', 'knn'].map((measure): { model: MetricModel; seconds: number } => {
    const saved = scratchFile('nonlinear.json');
    const { seconds } = runCommand(['tune', file, '--nonlinear', '--for', measure, '-o', saved], BACKENDS[0]);
    return { seconds, model: loadModel(readFileSync(saved, 'utf8')) };
  });
  return {
    map: evaluate(forMap.model, test).map,
    error: 1 - evaluate(forKnn.model, test).knn,
    among: evaluate(forMap.model, { corpus: test.queries }).map,
    winners: [forMap, forKnn].map(({ model }) => model.tuning?.nonlinear?.winner).join(', '),
    seconds: [forMap.seconds, forKnn.seconds],
  };
}

const ourCells = (ours: ReturnType<typeof runNonlinear>): string[] => [
  mapAndError(ours),
  share(ours.among),
  ours.winners,
  ours.seconds.map(twoPlaces).join(', '),
];

/** The ranking by a forest's proximities, and the errors of the forest and of LightGBM as classifiers. */
function runTrees({ corpus, queries }: Split<Rows>): { proximity: Quality; forest: number; boosted: number } {
  const found = runPython<{ proximities: number[][]; forest: string[]; boosted: string[] }>('trees', {
    ...corpus,
    queries: queries.rows,
  });
  // Among the unit vectors, the nearest to a row of proximities is that of its largest.
  const ranked = {
    corpus: { ...corpus, rows: identity(corpus.rows.length) },
    queries: { ...queries, rows: found.proximities },
  };
  const errorOf = (answers: string[]): number =>
    mean(answers.map((answer, at) => Number(answer !== queries.labels[at])));
  return {
    proximity: qualityOf(scoreRankings(ranked)),
    forest: errorOf(found.forest),
    boosted: errorOf(found.boosted),
  };
}

const meanQuality = (all: readonly Quality[]): string =>
  mapAndError({ map: mean(all.map(({ map }) => map)), error: mean(all.map(({ error }) => error)) });

export async function benchTables(folder?: string, ...sets: string[]): Promise<void> {
  if (!folder || sets.length === 0)
    throw new Error('Give a folder with SET-train.csv and SET-test.csv, and then the sets.');
  const row = startTable('Test MAP and 3-NN error of tune --nonlinear', [
    'Set',
    'NCA',
    'LDA',
    'Forest proximity',
    'LightGBM error',
    ...OURS,
    'Seconds: NCA',
  ]);
  const all: (Record<'nca' | 'lda' | 'proximity', Quality> & {
    boosted: number;
    ours: ReturnType<typeof runNonlinear>;
  })[] = [];
  for (const set of sets) {
    const files = ['train', 'test'].map((part) => join(folder, `${set}-${part}.csv`));
    const [corpus, queries] = await Promise.all(files.map((file) => readDataset(fromPath(file))));
    const plain = euclidean(corpus);
    const [known, asked] = [corpus, queries].map(
      (part): Rows => ({ rows: plain.transform(part), labels: part.labels as string[] }),
    );
    const encoded = { corpus: known, queries: asked };
    const [nca, lda] = (['nca', 'lda'] as const).map((method) => runPeer(method, encoded, { scale: 'none' }));
    const { proximity, boosted } = runTrees(encoded);
    const ours = runNonlinear(files[0], { corpus, queries });
    row(set, ...[nca, lda, proximity].map(mapAndError), share(boosted), ...ourCells(ours), twoPlaces(nca.seconds));
    all.push({ nca, lda, proximity, boosted, ours });
  }
  row(
    'mean',
    ...(['nca', 'lda', 'proximity'] as const).map((peer) => meanQuality(all.map((result) => result[peer]))),
    share(mean(all.map(({ boosted }) => boosted))),
    meanQuality(all.map(({ ours }) => ours)),
    share(mean(all.map(({ ours }) => ours.among))),
  );
}

// The class of a row, from its first four columns.
const RULES: Record<string, (row: number[]) => number> = {
  sum: ([a, b, c, d]) => Number(a + b - c - d > 0),
  thresholds: ([a, b, c, d]) => Number((a > 0 && b > -0.5) || (c > 0.8 && d < 0.8)),
  largest: (row) => row.indexOf(Math.max(...row.slice(0, 4))),
};

export function benchFewRows(seeds = '3'): void {
  const row = startTable(`Error with 120 rows, and 4 useful columns among 100; means over ${seeds} seeds`, [
    'Rule',
    'Forest',
    'Forest proximity',
    'LightGBM',
    'Ours',
    'Winners',
  ]);
  for (const name of ['shifted', ...Object.keys(RULES)]) {
    const runs = Array.from({ length: Number(seeds) }, (_, seed) => {
      const random = createRandom(seed);
      const [corpus, queries] = [120, 1000].map((count): Rows => {
        const rows = Array.from({ length: count }, () => normals(random, 100));
        if (name in RULES) return { rows, labels: rows.map((own) => String(RULES[name](own))) };
        return {
          rows: rows.map((own, i) => own.map((value, j) => value + (j < 4 ? 1.5 * (i % 2) : 0))),
          labels: rows.map((_, i) => String(i % 2)),
        };
      });
      const model = tune(corpus, { nonlinear: true, for: 'knn' });
      const { forest, proximity, boosted } = runTrees({ corpus, queries });
      return {
        errors: [forest, proximity.error, boosted, 1 - evaluate(model, { corpus, queries }).knn],
        winner: model.tuning?.nonlinear?.winner,
      };
    });
    row(
      name,
      ...runs[0].errors.map((_, at) => share(mean(runs.map(({ errors }) => errors[at])))),
      runs.map(({ winner }) => winner).join(', '),
    );
  }
}

export async function benchNonlinearLabels(vectors?: string, ...sets: string[]): Promise<void> {
  if (!vectors) throw new Error('Give a folder with SET/train.npz and SET/test.npz, and then any sets.');
  const row = startTable('Test MAP and 3-NN error of tune --nonlinear, and of 60 epochs of a two-layer head', [
    'Set',
    'Head',
    'Seconds: head',
    ...OURS,
  ]);
  for (const set of sets.length > 0 ? sets : ['trec', 'banking77']) {
    const [file, test] = ['train.npz', 'test.npz'].map((name) => join(vectors, set, name));
    const [corpus, queries] = await Promise.all([file, test].map(readLabelledVectors));
    const head = runPython<Record<'corpus' | 'queries', number[][]> & { seconds: number }>('head', { file, test });
    const scores = scoreRankings({
      corpus: { ...corpus, rows: head.corpus },
      queries: { ...queries, rows: head.queries },
      similarity: 'cosine',
    });
    row(
      set,
      mapAndError(qualityOf(scores)),
      twoPlaces(head.seconds),
      ...ourCells(runNonlinear(file, { corpus, queries })),
    );
  }
}

export function benchNetworkFashion(): void {
  const row = startTable('train with a network on Fashion-MNIST', [
    'MAP, error',
    'MAP among test rows',
    'Seconds',
    'Steps',
  ]);
  const split = fashion(10_000);
  const model = train(split.corpus, { network: true });
  const { seconds = 0, passes } = model.diagnostics;
  row(
    mapAndError(qualityOf(evaluate(model, split))),
    share(evaluate(model, { corpus: split.queries }).map),
    twoPlaces(seconds),
    passes,
  );
}
