import { rmSync, statSync } from 'node:fs';
import type { Reader } from './jobs/read.js';
import { inFreshProcess, measureCommand } from './support/fresh.js';
import { runPython } from './support/python.js';
import { startTable, twoPlaces } from './support/report.js';
import { scratchFile } from './support/scratch.js';
import { typical } from './support/typical.js';

interface Sample {
  ending: 'npy' | 'csv' | 'parquet';
  rows: number;
  width: number;
  /** Of CSV, after the point. Without it, numbers have up to 17 significant digits. */
  digits?: number;
}

const PEERS = { npy: 'NumPy', csv: 'pandas', parquet: 'pyarrow' };

function written({ ending, ...sizes }: Sample, name = 'data'): string {
  const file = scratchFile(`${name}.${ending}`);
  runPython('read_files', { file, ...sizes });
  return file;
}

const peerSeconds = (file: string): number =>
  typical(() => runPython<{ seconds: number }>('read_files', { file })).seconds;
const megabytes = (file: string): number => Math.round(statSync(file).size / 1e6);
const sizeOf = ({ rows, width }: Sample): string => `${rows.toLocaleString('en')} × ${width.toLocaleString('en')}`;

function timeReader(file: string, reader: Reader, { rows }: Sample): { seconds: number; peak: number } {
  const run = typical(() => inFreshProcess('read', { file, reader }));
  if (run.rows !== rows) throw new Error(`${reader} read ${run.rows} rows of ${file}, but it has ${rows}.`);
  return run;
}

function benchParquetSearch(): void {
  const header = ['Vectors', 'File, MB', 'Seconds', 'Peak, MB', "pyarrow's read, s", 'Time ratio'];
  const row = startTable('The whole search command, with one query, over one row group of Parquet', header);
  for (const [rows, width] of [
    [100_000, 384],
    [80_000, 1536],
  ]) {
    const sample = { ending: 'parquet', rows, width } as const;
    const [corpus, queries] = [written(sample), written({ ending: 'npy', rows: 1, width }, 'query')];
    const command = ['search', 'euclidean', '--scale', 'none', '--corpus', corpus, '--queries', queries];
    const [{ seconds, peak }, peer] = [typical(() => measureCommand(command)), peerSeconds(corpus)];
    row(sizeOf(sample), megabytes(corpus), twoPlaces(seconds), peak, twoPlaces(peer), twoPlaces(seconds / peer));
  }
}

function benchReaders(samples: readonly Sample[]): void {
  const header = [
    'Format',
    'Numbers',
    'File, MB',
    'Seconds',
    'Peak, MB',
    'In parts, MB',
    'Peer',
    'Its seconds',
    'Time ratio',
    'Papa Parse, s',
  ];
  const row = startTable('readDataset, in a new process, beside the same in parts', header);
  for (const sample of samples) {
    const { ending, digits = 17 } = sample;
    const file = written(sample);
    const [{ seconds, peak }, peer] = [timeReader(file, 'whole', sample), peerSeconds(file)];
    const inParts = inFreshProcess('read', { file, reader: 'parts' }).peak;
    const library = ending === 'csv' ? twoPlaces(timeReader(file, 'papaParse', sample).seconds) : '';
    const format = ending === 'csv' ? `csv, ${digits} digits` : ending;
    row(
      format,
      sizeOf(sample),
      megabytes(file),
      seconds.toFixed(3),
      peak,
      inParts,
      PEERS[ending],
      peer.toFixed(3),
      twoPlaces(seconds / peer),
      library,
    );
    rmSync(file);
  }
}

const SAMPLES: readonly Sample[] = [
  { ending: 'npy', rows: 100_000, width: 384 },
  { ending: 'npy', rows: 1_000_000, width: 384 },
  { ending: 'parquet', rows: 100_000, width: 384 },
  { ending: 'parquet', rows: 1_000_000, width: 384 },
  { ending: 'csv', rows: 100_000, width: 50, digits: 6 },
  { ending: 'csv', rows: 1_000_000, width: 50, digits: 6 },
  { ending: 'csv', rows: 20_000, width: 384 },
];

/** `part` is search, or the ending of one format. */
export function benchReading(part?: string): void {
  if (part === undefined || part === 'search') benchParquetSearch();
  if (part !== 'search') benchReaders(SAMPLES.filter(({ ending }) => (part ?? ending) === ending));
}
