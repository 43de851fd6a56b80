import { readLabelled } from '@mlrank/fixtures';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { csvTable, shareEqual } from '../../formula/test/reference.js';
import { fitKnn3, loadKnn3 } from '../src/index.js';

const scaling = ({ factors }) => ({
  transform: (rows) => rows.map((row) => factors.map((factor, j) => factor * row[j])),
  toJSON: () => ({ factors }),
});

it('votes as a full sort does, ties included', () => {
  const point = fc.array(fc.integer({ min: -3, max: 3 }), { minLength: 3, maxLength: 3 });
  const points = (maxLength) => fc.array(point, { minLength: 1, maxLength, size: 'max' });
  const property = fc.property(points(90), points(20), fc.integer({ min: 1, max: 12 }), (rows, queries, k) => {
    const labels = rows.map((_, i) => i % 3);
    const want = queries.map((query) => {
      const distances = rows.map((row) => row.reduce((sum, value, j) => sum + (value - query[j]) ** 2, 0));
      const reach = distances.toSorted((a, b) => a - b)[Math.min(k, rows.length) - 1];
      const voters = labels.filter((_, i) => distances[i] <= reach);
      return [0, 1, 2].map((level) => voters.filter((label) => label === level).length / voters.length);
    });
    expect(fitKnn3({ rows, labels, levels: [0, 1, 2] }, { k }).probabilities(queries)).toEqual(want);
  });
  fc.assert(property, { numRuns: 40 });
});

it('classifies sonar returns with 11 neighbours, from a formula as from rows', () => {
  const table = csvTable('sonar.csv');
  const { rows, labels } = readLabelled('sonar');
  const part = (items, held) => items.filter((_, i) => (i % 4 === 3) === held);
  const model = fitKnn3({ table, formula: 'Class ~ .' }, { k: 11, subset: rows.map((_, i) => i % 4 !== 3) });
  const guesses = part(model.classes(table), true);
  expect(guesses).toEqual(
    fitKnn3({ rows: part(rows, false), labels: part(labels, false) }, { k: 11 }).classes(part(rows, true)),
  );
  expect(shareEqual(guesses, part(labels, true))).toBeGreaterThan(0.6);
});

it('measures with a metric, which it saves and opens', () => {
  const data = {
    rows: [
      [0, 100],
      [1, 0],
    ],
    labels: ['near', 'far'],
  };
  const model = fitKnn3(data, { k: 1, metric: scaling({ factors: [2] }) });
  const text = JSON.stringify(model);
  expect(fitKnn3(data, { k: 1 }).classes([[0.4, 0]])).toEqual(['far']);
  expect(model.classes([[0.4, 0]])).toEqual(['near']);
  expect(
    loadKnn3(text, { loadMetric: scaling }).classes([
      [0.4, 0],
      [0.6, 100],
    ]),
  ).toEqual(['near', 'far']);
  expect(JSON.stringify(loadKnn3(text, { loadMetric: scaling }))).toBe(text);
  expect(() => loadKnn3(text)).toThrow(/loadMetric/);
  expect(() => fitKnn3(data, { metric: { transform: (rows) => rows } })).toThrow(/toJSON/);
  expect(() => fitKnn3(data, { metric: scaling({ factors: [Number.NaN] }) })).toThrow(
    /metric.transform\(rows\)\[0\]\[0\] is NaN/,
  );
});

it('lets every row vote under a metric of no dimensions, and gives a tie to the first level', () => {
  const model = fitKnn3({ rows: [[0], [1]], labels: ['b', 'a'] }, { k: 1, metric: scaling({ factors: [] }) });
  expect([model.probabilities([[0]]), model.classes([[0]])]).toEqual([[[0.5, 0.5]], ['a']]);
  expect(model.warnings.join()).toMatch(/no dimensions/);
});

it('names mistakes', () => {
  const model = fitKnn3({ rows: [[0], [1]], labels: ['a', 'b'] });
  expect(() => model.classes([[1, 2]])).toThrow(/2 columns, but the model was fitted to 1/);
  expect(() => model.classes([[1e200]])).toThrow(/overflowed/);
  expect(() => fitKnn3({ rows: [[0]], targets: [1] })).toThrow(/needs classes/);
});
