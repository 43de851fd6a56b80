import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { MatrixLike, Scores } from '@mlrank/core';
import { labelledRows, readLabelled } from '@mlrank/fixtures';
import { columnMeans, createRandom, type Random, shiftColumns, toMatrix } from '@mlrank/linalg';
import { runR } from './programs.js';

export interface Labelled<Rows extends MatrixLike = MatrixLike> {
  rows: Rows;
  labels: string[];
}

export type Rows = Labelled<number[][]>;

export interface Split<Part = Labelled> {
  corpus: Part;
  queries: Part;
}

export interface Quality {
  map: number;
  /** Of 3-NN. */
  error: number;
}

export const qualityOf = ({ map, knn }: Scores): Quality => ({ map, error: 1 - knn });

function pick({ rows, labels }: Rows, indices: readonly number[]): Rows {
  return { rows: indices.map((index) => rows[index]), labels: indices.map((index) => labels[index]) };
}

const head = ({ rows, labels }: Rows, count: number): Rows => ({
  rows: rows.slice(0, count),
  labels: labels.slice(0, count),
});

const DNA_TRAINING_ROWS = 2500;

/** mlbench's DNA, with 180 binary features. Its licence keeps it out of the fixtures, so R reads it. */
function dna(): Split<Rows> {
  const cells = runR('dna.R', 'mlbench')
    .split(/\r?\n/)
    .map((line) => line.split(','));
  const part = (start: number, end?: number): Rows => labelledRows(cells.slice(start, end));
  return { corpus: part(0, DNA_TRAINING_ROWS), queries: part(DNA_TRAINING_ROWS) };
}

/** The fixed split of a set, or its first rows. */
export function fixedSplit(name: string, rows = Infinity): Split<Rows> {
  if (name === 'dna') return dna();
  return { corpus: head(readLabelled(`${name}-train`), rows), queries: head(readLabelled(`${name}-test`), Infinity) };
}

export function wholeSet(name: string): Rows {
  if (name === 'iris' || name === 'sonar') return head(readLabelled(name), Infinity);
  const { corpus, queries } = fixedSplit(name);
  return { rows: [...corpus.rows, ...queries.rows], labels: [...corpus.labels, ...queries.labels] };
}

/** The rows in random order, cut into parts with the given shares. */
export function randomParts(set: Rows, shares: readonly number[], seed: number): Rows[] {
  const order = createRandom(seed).shuffle([...set.labels.keys()]);
  let taken = 0;
  return shares.map((part) => {
    const start = Math.round(taken * order.length);
    taken += part;
    return pick(set, order.slice(start, Math.round(taken * order.length)));
  });
}

export function randomSplit(set: Rows, seed: number): Split<Rows> {
  const [corpus, queries] = randomParts(set, [0.8, 0.2], seed);
  return { corpus, queries };
}

/** A copy with the corpus's mean taken from every row. */
export function centred({ corpus, queries }: Split): Split {
  const centre = columnMeans(toMatrix(corpus.rows));
  const shift = (part: Labelled): Labelled => {
    const rows = structuredClone(toMatrix(part.rows));
    shiftColumns(rows, centre);
    return { ...part, rows };
  };
  return { corpus: shift(corpus), queries: shift(queries) };
}

export const normals = (random: Random, length: number): number[] => Array.from({ length }, random.normal);

/** A function that draws from N(0, AAᵀ), for one square A of standard normals: the covariance is Wishart. */
export function correlatedNoise(random: Random, width: number): () => number[] {
  const mixing = Array.from({ length: width }, () => normals(random, width));
  return () => {
    const source = normals(random, width);
    return mixing.map((row) => row.reduce((sum, value, j) => sum + value * source[j], 0));
  };
}

/** 300 rows in 3 classes of 3 clusters each, in 5 dimensions, beside 10 of noise. */
export function clusters(seed: number): Rows {
  const random = createRandom(seed);
  const centres = Array.from({ length: 9 }, () => normals(random, 5));
  const noise = correlatedNoise(random, 10);
  const members = Array.from({ length: 300 }, (_, row) => row % centres.length);
  return {
    rows: members.map((cluster) => [...centres[cluster].map((value) => value + 0.45 * random.normal()), ...noise()]),
    labels: members.map((cluster) => String(cluster % 3)),
  };
}

const FASHION = process.env.FASHION_MNIST ?? '/usr/share/datasets/fashion-mnist';

/** All 60,000 training images against the first test images, with pixels in [0, 1]. */
export function fashion(queries = 1000): Split {
  if (!existsSync(FASHION))
    throw new Error(`There is no ${FASHION}. Install dataset-fashion-mnist, or set FASHION_MNIST.`);
  const read = (part: string, rows: number): Labelled => {
    const bytes = (file: string, header: number, count: number): Uint8Array =>
      gunzipSync(readFileSync(`${FASHION}/${part}-${file}-ubyte.gz`)).subarray(header, header + count);
    const data = new Float32Array(bytes('images-idx3', 16, rows * 784));
    for (let at = 0; at < data.length; at++) data[at] /= 255;
    return { rows: { rows, columns: 784, data }, labels: Array.from(bytes('labels-idx1', 8, rows), String) };
  };
  return { corpus: read('train', 60_000), queries: read('t10k', queries) };
}
