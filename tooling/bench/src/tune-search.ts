import { scoreRankings } from '@mlrank/evaluation';
import { perBackend, printGeometricMeans } from './support/backends.js';
import { type PeerFit, scorePeer } from './support/peers.js';
import { runPython } from './support/python.js';
import { share, startTable, twoPlaces } from './support/report.js';
import { K, readSearchSet, setsOf } from './support/search-sets.js';
import { runTune } from './support/tuning.js';
import { typical } from './support/typical.js';

const SETS = ['abt-buy', 'stackfaq', 'scifact'];

export async function benchTuneSearch(vectors?: string, text?: string, ...sets: string[]): Promise<void> {
  const names = setsOf(vectors, text, sets.length > 0 ? sets : SETS);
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
  for (const set of names) {
    const { files, test } = await readSearchSet(vectors as string, text as string, set);
    const { corpus, queries, qrels } = files;
    const ours = runTune([corpus, '--queries', queries, '--qrels', qrels, '--for', 'ndcg', '-k', `${K}`], test);
    const script = typical(() => runPython<PeerFit>('square_matrix', { corpus, queries, qrels, both: true }));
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
