import { writeFileSync } from 'node:fs';
import { euclidean, type Scores, type Similarity } from '@mlrank/core';
import { type ScoreOptions, scoreRankings, type Vectors } from '@mlrank/evaluation';
import { multiply, rowRange, toMatrix } from '@mlrank/linalg';
import { type Quality, qualityOf, type Split } from './data.js';
import { runPython } from './python.js';
import { scratchFile } from './scratch.js';

/** The time of a peer's fit, and the linear map that it learned. */
export interface PeerFit {
  seconds: number;
  L: number[][];
}

/** Our measures, with every row mapped by a peer's L. */
export function scorePeer({ L }: PeerFit, test: ScoreOptions & Split<Vectors>): Scores {
  const embed = (part: Vectors): Vectors => ({
    ...part,
    rows: multiply(toMatrix(part.rows), toMatrix(L), { transposeB: true }),
  });
  return scoreRankings({ ...test, corpus: embed(test.corpus), queries: embed(test.queries) });
}

interface PeerOptions {
  scale?: 'zscore' | 'none';
  similarity?: Similarity;
  dimensions?: number;
  /** Fit on only this many rows of the corpus. */
  fitRows?: number;
}

/** Fits a peer from scikit-learn on the corpus, scaled as we scale it, and scores its metric with our measures. */
export function runPeer(
  method: 'nca' | 'lda' | 'shrinkage-lda',
  split: Split,
  options: PeerOptions = {},
): Quality & { seconds: number } {
  const { scale = 'zscore', similarity, dimensions, fitRows = split.corpus.labels.length } = options;
  const scaler = euclidean(split.corpus, { scale });
  const [corpus, queries] = [split.corpus, split.queries].map(({ rows, labels }) => ({
    rows: toMatrix(scale === 'none' ? rows : scaler.transform(rows)),
    labels,
  }));
  const file = scratchFile('rows.bin');
  writeFileSync(file, rowRange(corpus.rows, 0, fitRows).data);
  const fit = runPython<PeerFit>('metric', { method, file, dimensions, labels: corpus.labels.slice(0, fitRows) });
  return { seconds: fit.seconds, ...qualityOf(scorePeer(fit, { corpus, queries, similarity })) };
}
