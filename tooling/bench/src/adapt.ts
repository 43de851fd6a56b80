import { readFileSync, statSync } from 'node:fs';
import { evaluateAdapter } from '@mlrank/adapter';
import { loadAdapter } from '@mlrank/adapter/model';
import { scoreRankings } from '@mlrank/evaluation';
import { multiply, toMatrix, toRows } from '@mlrank/linalg';
import { BACKENDS } from './support/backends.js';
import { runCommand } from './support/fresh.js';
import { type PeerFit, scorePeer } from './support/peers.js';
import { runPython } from './support/python.js';
import { geometricMean, mean, share, startTable, twoPlaces } from './support/report.js';
import { scratchFile } from './support/scratch.js';
import { K, readSearchSet, type SearchSet, setsOf } from './support/search-sets.js';

const SHORT = 96;
const LONG_SECONDS = 5;

function runAdapt({ files, test }: SearchSet, ...flags: string[]): { ndcg: number; seconds: number; file: string } {
  const file = scratchFile('adapter.json');
  const parameters = ['adapt', files.corpus, '--queries', files.queries, '--qrels', files.qrels, ...flags, '-o', file];
  const { seconds } = runCommand(parameters, BACKENDS[0]);
  return { seconds, file, ndcg: evaluateAdapter(loadAdapter(readFileSync(file, 'utf8')), test).ndcg };
}

/** Milliseconds to move one query, when each is moved on its own. */
function timeQueries(file: string, { test }: SearchSet): number {
  const adapter = loadAdapter(readFileSync(file, 'utf8'));
  const rows = toRows(toMatrix(test.queries.rows)).slice(0, 1000);
  const started = performance.now();
  for (const row of rows) adapter.transformQueries([row]);
  return (performance.now() - started) / rows.length;
}

function nudge({ files, test }: SearchSet, variant: 'M' | 'N'): number {
  const { documents } = runPython<{ documents: number[][] }>('nudge_documents', { ...files, variant });
  // NUDGE-M ranks by dot product. With one more column all its documents are equally long, and cosines rank the same.
  const squares = documents.map((row) => row.reduce((sum, value) => sum + value * value, 0));
  const longest = squares.reduce((most, square) => Math.max(most, square));
  const corpus = { ...test.corpus, rows: documents.map((row, at) => [...row, Math.sqrt(longest - squares[at])]) };
  const queries = { ...test.queries, rows: toRows(toMatrix(test.queries.rows)).map((row) => [...row, 0]) };
  return scoreRankings({ ...test, corpus, queries, similarity: 'cosine' }).ndcg;
}

function queryScript({ files, test }: SearchSet): number {
  const { L } = runPython<PeerFit>('square_matrix', { ...files, both: false });
  const rows = multiply(toMatrix(test.queries.rows), toMatrix(L), { transposeB: true });
  return scoreRankings({ ...test, queries: { ...test.queries, rows }, similarity: 'cosine' }).ndcg;
}

export async function benchAdapt(vectors?: string, text?: string, ...sets: string[]): Promise<void> {
  const names = setsOf(vectors, text, sets);
  const methods = [
    'Cosine',
    'NUDGE-M',
    'NUDGE-N',
    'Script, queries',
    'Script, both',
    'adapt',
    '--keep-index',
    `--dimensions ${SHORT}`,
  ];
  const row = startTable(`Test NDCG@${K}; the whole adapt command against the fit of the script for both sides`, [
    'Set',
    ...methods,
    ...['Seconds', 'Seconds: script', 'Time ratio', 'File, MB', 'ms a query'],
  ]);
  const [table, ratios]: [number[][], number[]] = [[], []];
  for (const name of names) {
    const set = await readSearchSet(vectors as string, text as string, name);
    const byCosine = { ...set.test, similarity: 'cosine' } as const;
    const script = runPython<PeerFit>('square_matrix', { ...set.files, both: true });
    const { ndcg, seconds, file } = runAdapt(set);
    const costs = [
      seconds,
      script.seconds,
      seconds / script.seconds,
      statSync(file).size / 1e6,
      timeQueries(file, set),
    ];
    const peers = [
      scoreRankings(byCosine).ndcg,
      nudge(set, 'M'),
      nudge(set, 'N'),
      queryScript(set),
      scorePeer(script, byCosine).ndcg,
    ];
    const scores = [...peers, ndcg, runAdapt(set, '--keep-index').ndcg, runAdapt(set, '--dimensions', `${SHORT}`).ndcg];
    table.push(scores);
    if (script.seconds > LONG_SECONDS) ratios.push(seconds / script.seconds);
    row(name, ...scores.map(share), ...costs.map(twoPlaces));
  }
  row('mean', ...methods.map((_, at) => share(mean(table.map((scores) => scores[at])))));
  console.log(
    `\nGeometric mean of the ${ratios.length} time ratios where the script takes over ${LONG_SECONDS} s: ${twoPlaces(geometricMean(ratios))}`,
  );
}
