import { BACKENDS, perBackend, printGeometricMeans } from './support/backends.js';
import { fixedSplit } from './support/data.js';
import { inFreshProcess } from './support/fresh.js';
import { runPeer } from './support/peers.js';
import { mapAndError, share, startTable, twoPlaces } from './support/report.js';
import { typical } from './support/typical.js';

const SETS = ['vehicle', 'digits', 'letter', 'dna'];
const FIRST_ROWS: Record<string, number | undefined> = { letter: 5000 };

const nameOf = (set: string): string => (FIRST_ROWS[set] ? `${set}, ${FIRST_ROWS[set]} rows` : set);

export function benchSpeed(...sets: string[]): void {
  const row = startTable('The map loss with C = 100 against NCA; the fit alone, each in a new process on all cores', [
    'Set',
    ...perBackend('Seconds'),
    'Seconds: NCA',
    ...perBackend('Speed-up'),
    ...perBackend('F'),
    ...perBackend('MAP, 3-NN error'),
    'MAP, 3-NN error: NCA',
  ]);
  const ratios = (sets.length > 0 ? sets : SETS).map((set) => {
    const rows = FIRST_ROWS[set];
    const split = fixedSplit(set, rows);
    const ours = BACKENDS.map((backend) => typical(() => inFreshProcess('fit', { set, rows }, backend)));
    const peer = typical(() => runPeer('nca', split));
    const speedUps = ours.map(({ seconds }) => peer.seconds / seconds);
    row(
      nameOf(set),
      ...[...ours, peer].map(({ seconds }) => twoPlaces(seconds)),
      ...speedUps.map((ratio) => ratio.toFixed(1)),
      ...ours.map(({ objective }) => twoPlaces(objective)),
      ...[...ours, peer].map(mapAndError),
    );
    return speedUps;
  });
  printGeometricMeans('speed-ups', ratios);
}

export function benchThreads(): void {
  const row = startTable('The map loss with C = 100, full lists', [
    'Set',
    'One thread, s',
    'Two threads, s',
    'Speed-up',
    'Peak MB, one and two',
    'MAP',
    '3-NN error',
  ]);
  for (const set of ['wine', 'letter']) {
    const [one, two] = [1, 2].map((threads) => typical(() => inFreshProcess('fit', { set, options: { threads } })));
    const times = [one.seconds.toFixed(2), two.seconds.toFixed(2), (one.seconds / two.seconds).toFixed(2)];
    row(set, ...times, `${one.peak}, ${two.peak}`, share(two.map), share(two.error));
  }
}

export function benchTuneTime(): void {
  const row = startTable('tune against one fit of the map loss with C = 100', [
    'Set',
    'For',
    'tune, s',
    'One fit, s',
    'Fits',
    'MAP',
    '3-NN error',
  ]);
  for (const set of ['digits', 'letter']) {
    const rows = FIRST_ROWS[set];
    const single = inFreshProcess('fit', { set, rows });
    for (const tuneFor of ['map', 'knn'] as const) {
      const { seconds, map, error } = inFreshProcess('fit', { set, rows, tuneFor });
      row(
        nameOf(set),
        tuneFor,
        seconds.toFixed(1),
        single.seconds.toFixed(2),
        (seconds / single.seconds).toFixed(0),
        share(map),
        share(error),
      );
    }
  }
}
