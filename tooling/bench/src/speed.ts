import { fixedSplit } from './support/data.js';
import { inFreshProcess } from './support/fresh.js';
import { runPeer } from './support/peers.js';
import { mean, median, share, startTable } from './support/report.js';

const SETS = [
  { set: 'vehicle', runs: 9 },
  { set: 'digits', runs: 9 },
  { set: 'letter', rows: 5000, runs: 1 },
];

/** The result with the median time. */
function typical<T extends { seconds: number }>(runs: number, run: () => T): T {
  const results = Array.from({ length: runs }, run);
  return results.find(({ seconds }) => seconds === median(results.map((result) => result.seconds))) as T;
}

export function benchSpeed(): void {
  const header = [
    'Set',
    'mlrank, s',
    'NCA, s',
    'Speed-up',
    'Our F',
    'MAP',
    "NCA's MAP",
    '3-NN error',
    "NCA's 3-NN error",
  ];
  const row = startTable(
    'The map loss with C = 100 against NCA; the fit alone, each in a new process on all cores',
    header,
  );
  const ratios = SETS.map(({ set, rows, runs }) => {
    const ours = typical(runs, () => inFreshProcess('fit', { set, rows }));
    const peer = typical(runs, () => runPeer('nca', fixedSplit(set, rows)));
    const times = [ours.seconds.toFixed(2), peer.seconds.toFixed(2), (peer.seconds / ours.seconds).toFixed(1)];
    row(
      rows ? `${set}, ${rows} rows` : set,
      ...times,
      ours.objective.toFixed(2),
      ...[ours.map, peer.map, ours.error, peer.error].map(share),
    );
    return peer.seconds / ours.seconds;
  });
  console.log(`\nGeometric mean of the speed-ups: ${Math.exp(mean(ratios.map(Math.log))).toFixed(1)}`);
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
  for (const { set, runs } of [
    { set: 'wine', runs: 7 },
    { set: 'letter', runs: 1 },
  ]) {
    const [one, two] = [1, 2].map((threads) =>
      typical(runs, () => inFreshProcess('fit', { set, options: { threads } })),
    );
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
  for (const { set, rows } of SETS.slice(1)) {
    const single = inFreshProcess('fit', { set, rows });
    for (const tuneFor of ['map', 'knn'] as const) {
      const { seconds, map, error } = inFreshProcess('fit', { set, rows, tuneFor });
      row(
        rows ? `${set}, ${rows} rows` : set,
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
