import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { euclidean } from '@mlrank/core';
import { scoreRankings } from '@mlrank/evaluation';
import { type DenseMatrix, multiply, rowRange, toMatrix } from '@mlrank/linalg';
import { type Quality, qualityOf, type Split } from './data.js';

/** Runs a script in peers/, which reads one JSON value and prints one. */
export function runPython<T>(script: string, input: unknown): T {
  // These two would keep OpenBLAS from choosing its fastest kernels.
  const { OPENBLAS_CORETYPE: _core, OPENBLAS_L2_SIZE: _cache, ...env } = process.env;
  const python = env.PYTHON ?? '/usr/bin/python3';
  const path = fileURLToPath(new URL(`../peers/${script}`, import.meta.url));
  const run = spawnSync(python, [path], { env, input: JSON.stringify(input), encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (run.status === 0) return JSON.parse(run.stdout);
  const cause = run.stderr?.trim().split('\n').at(-1) || run.error?.message;
  throw new Error(`${python} could not run scikit-learn (${cause}). Install python3-sklearn, or set PYTHON.`);
}

interface PeerOptions {
  scale?: 'zscore' | 'none';
  dimensions?: number;
  /** Fit on only this many rows of the corpus. */
  fitRows?: number;
}

/** Fits a peer on the corpus, scaled as we scale it, and scores its metric with our measures. */
export function runPeer(
  method: 'nca' | 'lda',
  { corpus, queries }: Split,
  options: PeerOptions = {},
): Quality & { seconds: number } {
  const { scale = 'zscore', dimensions, fitRows = corpus.labels.length } = options;
  const scaler = euclidean(corpus, { scale });
  const [known, unseen] = [corpus, queries].map(({ rows }) =>
    toMatrix(scale === 'none' ? rows : scaler.transform(rows)),
  );
  const folder = mkdtempSync(join(tmpdir(), 'mlrank-bench-'));
  try {
    const file = join(folder, 'rows.bin');
    writeFileSync(file, rowRange(known, 0, fitRows).data);
    const job = { method, file, dimensions, labels: corpus.labels.slice(0, fitRows) };
    const { seconds, L } = runPython<{ seconds: number; L: number[][] }>('metric.py', job);
    const embed = (rows: DenseMatrix): DenseMatrix => multiply(rows, toMatrix(L), { transposeB: true });
    const scores = scoreRankings({
      corpus: { ...corpus, rows: embed(known) },
      queries: { ...queries, rows: embed(unseen) },
    });
    return { seconds, ...qualityOf(scores) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
