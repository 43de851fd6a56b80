import { join } from 'node:path';
import { scoreRankings } from '@mlrank/evaluation';
import { perBackend, printGeometricMeans } from './support/backends.js';
import { readQrels, readVectors } from './support/files.js';
import { type PeerFit, scorePeer } from './support/peers.js';
import { runPython } from './support/python.js';
import { share, startTable, twoPlaces } from './support/report.js';
import { runTune } from './support/tuning.js';
import { typical } from './support/typical.js';

const SETS = ['abt-buy', 'stackfaq', 'scifact'];
const K = 10;

export async function benchTuneSearch(vectors?: string, text?: string, ...sets: string[]): Promise<void> {
  if (!vectors || !text) {
    throw new Error(
      'Give two folders, and then any sets: one with SET/corpus.npz and SET/queries.npz, ' +
        'and one with SET/train.qrels and SET/test.qrels.',
    );
  }
  const row = startTable(`The whole tune command against the fit of a PyTorch script; test NDCG@${K}`, [
    'Set',
    ...perBackend('Seconds'),
    'Seconds: script',
    ...perBackend('Time ratio'),
    ...perBackend('NDCG'),
    'NDCG: script',
    'NDCG: cosine',
  ]);
  const ratios: number[][] = [];
  for (const set of sets.length > 0 ? sets : SETS) {
    const [corpus, queries] = ['corpus.npz', 'queries.npz'].map((file) => join(vectors, set, file));
    const qrels = join(text, set, 'train.qrels');
    const test = {
      corpus: await readVectors(corpus),
      queries: await readVectors(queries),
      judgments: await readQrels(join(text, set, 'test.qrels')),
      k: K,
    };
    const ours = runTune([corpus, '--queries', queries, '--qrels', qrels, '--for', 'ndcg', '-k', `${K}`], test);
    const script = typical(() => runPython<PeerFit>('both_sides', { corpus, queries, qrels }));
    const byCosine = { ...test, similarity: 'cosine' } as const;
    const ratio = ours.map(({ seconds }) => seconds / script.seconds);
    ratios.push(ratio);
    row(
      set,
      ...[...ours, script].map(({ seconds }) => twoPlaces(seconds)),
      ...ratio.map(twoPlaces),
      ...[...ours, scorePeer(script, byCosine), scoreRankings(byCosine)].map(({ ndcg }) => share(ndcg)),
    );
  }
  printGeometricMeans('time ratios', ratios);
}
