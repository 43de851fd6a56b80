import { join } from 'node:path';
import { scoreRankings } from '@mlrank/evaluation';
import { perBackend } from './support/backends.js';
import { centred, qualityOf } from './support/data.js';
import { readLabelledVectors } from './support/files.js';
import { type PeerFit, runPeer, scorePeer } from './support/peers.js';
import { runPython } from './support/python.js';
import { mapAndError, startTable, twoPlaces } from './support/report.js';
import { runTune } from './support/tuning.js';
import { typical } from './support/typical.js';

const SETS = ['trec', 'banking77'];

export async function benchTuneLabels(vectors?: string, ...sets: string[]): Promise<void> {
  if (!vectors) throw new Error('Give a folder with SET/train.npz and SET/test.npz, and then any sets.');
  const row = startTable('The whole tune command against 60 epochs of a linear head; test MAP and 3-NN error', [
    'Set',
    ...perBackend('Seconds'),
    'Seconds: head',
    ...perBackend('Time ratio'),
    ...perBackend('MAP, error'),
    ...['head', 'shrinkage LDA', 'cosine'].map((method) => `MAP, error: ${method}`),
  ]);
  for (const set of sets.length > 0 ? sets : SETS) {
    const file = join(vectors, set, 'train.npz');
    const split = {
      corpus: await readLabelledVectors(file),
      queries: await readLabelledVectors(join(vectors, set, 'test.npz')),
    };
    const ours = runTune([file], { ...split, k: 3 });
    const head = typical(() => runPython<PeerFit>('head', { file }));
    const byCosine = { ...split, similarity: 'cosine' } as const;
    const qualities = [
      ...[...ours, scorePeer(head, byCosine)].map(qualityOf),
      runPeer('shrinkage-lda', centred(split), { scale: 'none', similarity: 'cosine' }),
      qualityOf(scoreRankings(byCosine)),
    ];
    row(
      set,
      ...[...ours, head].map(({ seconds }) => twoPlaces(seconds)),
      ...ours.map(({ seconds }) => twoPlaces(seconds / head.seconds)),
      ...qualities.map(mapAndError),
    );
  }
}
