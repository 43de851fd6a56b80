import { readdirSync, readFileSync } from 'node:fs';
import { map } from '@mlrank/loss-map';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { classify, euclidean, evaluate, isInputError, loadModel, search, train } from '../src/index.js';
import { blobs, dot, scoreByDistance, transposed } from './support.js';

const data = { ...blobs({ count: 30 }), featureNames: ['a', 'b', 'c', 'd'] };
const fresh = blobs({ count: 6, seed: 4 });
const options = { loss: map, C: 100 };
const FORMS = [
  {},
  { diagonal: true },
  { diagonal: true, dimensions: 2 },
  { similarity: 'cosine' },
  { kernel: ['linear', 'rbf'] },
  { C: 0 },
];

describe('a model', () => {
  it.each([{}, { diagonal: true }, { dimensions: 1 }])('agrees with its exported W, L and scaling, with %j', (form) => {
    const model = train(data, { ...options, ...form });
    const { L, center, scale } = model.export();
    const [a, b] = fresh.rows.map((row) => row.map((value, j) => (value - center[j]) / scale[j]));
    const close = (values) => values.map((value) => expect.closeTo(value, 10));
    expect(model.transform(fresh.rows)[0]).toEqual(close(L.map((row) => dot(row, a))));
    expect(model.W.flat()).toEqual(
      close(transposed(L).flatMap((column) => transposed(L).map((other) => dot(column, other)))),
    );
    const gap = a.map((value, j) => value - b[j]);
    expect(model.distance(fresh.rows[0], fresh.rows[1]) ** 2).toBeCloseTo(
      dot(
        gap,
        model.W.map((row) => dot(row, gap)),
      ),
      10,
    );
  });

  it('counts the largest eigenvalues that hold 95% of the trace', () => {
    const saved = {
      ...train(data, options).toJSON(),
      factors: [
        [
          [0, 1, 0, 0],
          [0, 0, 0, 9],
          [4, 0, 0, 0],
          [0, 0, 1.5, 0],
        ],
      ],
    };
    expect(loadModel(saved).dimensionality).toBe(2);
    expect(euclidean(blobs({ features: 20 })).dimensionality).toBe(19);
  });

  it('refuses rows of another width, or under other names', () => {
    const model = train(data, options);
    expect(() => model.transform([[1, 2]])).toThrow(/2 features, but the model was trained on 4/);
    expect(() => evaluate(model, { corpus: { ...data, featureNames: ['x', 'a', 'c', 'd'] } })).toThrow(
      /needs "b", which is not among the features of the corpus/,
    );
  });

  it('searches and classifies by its own distances', () => {
    const model = train(data, options);
    const score = scoreByDistance(model.transform(fresh.rows), model.transform(data.rows));
    const expected = fresh.rows.map((_, query) =>
      [...data.rows.keys()].sort((a, b) => score(query, b) - score(query, a)).slice(0, 4),
    );
    const asked = { corpus: data, queries: fresh };
    expect(search(model, { ...asked, k: 4 }).map((hits) => hits.map(({ index }) => index))).toEqual(expected);
    expect(classify(model, { ...asked, k: 2 })).toEqual(expected.map(([nearest]) => data.labels[nearest]));
    const correct = classify(model, { corpus: data, k: 5 }).filter((label, row) => label === data.labels[row]);
    expect(correct.length / 30).toBe(evaluate(model, { corpus: data, k: 5 }).knn);
  });
});

describe('a model file', () => {
  it.each(FORMS)('round-trips with %j', (form) => {
    const model = train(data, { ...options, ...form });
    const opened = loadModel(JSON.stringify(model));
    expect(opened.toJSON()).toEqual(model.toJSON());
    expect(opened.transform(fresh.rows)).toEqual(
      model.transform(fresh.rows).map((row) => row.map((value) => expect.closeTo(value, 14))),
    );
  });

  const folder = new URL('frozen/', import.meta.url);
  it.each(readdirSync(folder))('%s, as its release saved it, still opens whole', (file) => {
    const { saved, input, output } = JSON.parse(readFileSync(new URL(file, folder), 'utf8'));
    const model = loadModel(saved);
    expect(model.toJSON()).toMatchObject(saved);
    expect(model.transform(input)).toEqual(output.map((row) => row.map((value) => expect.closeTo(value, 9))));
  });

  it('that is damaged anywhere gives our own error or finite vectors', () => {
    const pathsOf = (value) =>
      typeof value === 'object' && value
        ? Object.keys(value)
            .slice(0, Array.isArray(value) ? 2 : 99)
            .flatMap((key) => [[key], ...pathsOf(value[key]).map((rest) => [key, ...rest])])
        : [];
    const files = FORMS.map((form) => train(data, { ...options, ...form, maxPasses: 3 }).toJSON());
    fc.assert(
      fc.property(
        fc.constantFrom(...files),
        fc.nat(),
        fc.constantFrom(undefined, null, 'x', -1, 0, 1e300, true, [], [[]], {}),
        (file, place, junk) => {
          const damaged = structuredClone(file);
          const path = pathsOf(file)[place % pathsOf(file).length];
          path.slice(0, -1).reduce((part, key) => part[key], damaged)[path.at(-1)] = junk;
          try {
            expect(loadModel(JSON.stringify(damaged)).transform(fresh.rows).flat().every(Number.isFinite)).toBe(true);
          } catch (error) {
            if (!isInputError(error)) throw error;
          }
        },
      ),
      { numRuns: 1500 },
    );
  });
});
