import { createRandom } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { describe, expect, it } from 'vitest';
import { euclidean, search, train } from '../src/index.js';

const random = createRandom(8);
const WIDTH = 24;
const draw = (count, change = (value) => value) =>
  Array.from({ length: count }, (_, row) => Array.from({ length: WIDTH }, (_, j) => change(random.normal(), row, j)));
const plain = draw(2000);

// Each is a way in which scores in 32 bits could lose a true neighbour.
const CORPORA = {
  'ordinary rows': plain,
  'a few copies of each row': plain.map((_, row) => plain[row % 700]),
  'many copies of each row': plain.map((_, row) => plain[row % 30]),
  'rows that differ beyond the seventh digit': draw(2000, (value, row, j) => plain[row % 100][j] + 1e-7 * value),
  'rows far from the origin': draw(2000, (value) => 1e5 + value),
  'one huge row': draw(2000, (value, row) => (row === 900 ? 1e25 : 1) * value),
  'tiny rows': draw(2000, (value) => 1e-30 * value),
  'rows of zeros': draw(2000, (value, row) => (row % 300 === 0 ? 0 : value)),
};

const labels = plain.slice(0, 200).map((row) => Number(row[0] > row[1]));
const learned = (options) =>
  train({ rows: plain.slice(0, 200), labels }, { loss: map, C: 100, scale: 'none', ...options });
const MODELS = {
  euclidean: (rows) => euclidean({ rows }, { scale: 'none' }),
  cosine: (rows) => euclidean({ rows }, { scale: 'none', similarity: 'cosine' }),
  learned: () => learned({}),
  'learned cosine': () => learned({ similarity: 'cosine' }),
};

describe.each(Object.entries(MODELS))('a %s search', (_, modelFor) => {
  it.each(Object.entries(CORPORA))('finds what a full sort finds among %s', (_, rows) => {
    const model = modelFor(rows);
    const options = { corpus: { rows }, queries: { rows: rows.filter((_, row) => row % 150 === 0) } };
    // With every row wanted, nothing is screened out.
    const sorted = search(model, { ...options, k: rows.length }).map((all) => all.slice(0, 5));
    const found = search(model, { ...options, k: 5 });
    expect(found.map((hits) => hits.map(({ index }) => index))).toEqual(
      sorted.map((hits) => hits.map(({ index }) => index)),
    );
    expect(found.map(([{ distance }]) => distance)).toEqual(sorted.map(([{ distance }]) => distance));
  });
});
