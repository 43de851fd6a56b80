import { map } from '@mlrank/loss-map';
import { describe, expect, it } from 'vitest';
import { evaluate, loadModel, train } from '../src/index.js';
import { blobs, dot, gram, listsFromLabels, meanHinge, rbf, scoreByDistance, sum } from './support.js';

const data = blobs({ count: 45 });
const fresh = blobs({ count: 9, seed: 8 });
const options = { loss: map, C: 100, scale: 'none', epsilon: 1e-5 };

function expectSameDistances(a, b, digits) {
  const [first, second] = [a, b].map((vectors) => scoreByDistance(vectors));
  for (let item = 1; item < a.length; item++) expect(first(0, item) / second(0, item)).toBeCloseTo(1, digits);
}

describe('kernel MLR', () => {
  it('with a linear kernel gives the distances of linear MLR', () => {
    const [linear, kernel] = [undefined, 'linear'].map((kernel) =>
      train(data, { ...options, kernel }).transform(fresh.rows),
    );
    expectSameDistances(linear, kernel, 1);
  });

  const positive = (set) => ({ ...set, rows: set.rows.map((row) => row.map(Math.abs)) });
  it.each([
    ['rbf', rbf],
    [{ type: 'polynomial', degree: 2, gamma: 0.1, coef0: 2 }, (a, b) => (0.1 * dot(a, b) + 2) ** 2],
    ['chi2', (a, b) => Math.exp(-sum([...a].map((value, i) => (value - b[i]) ** 2 / (value + b[i]))) / 4)],
  ])('gives the same model from %j by name, as a function and precomputed', (kernel, formula) => {
    const [known, unseen] = [positive(data), positive(fresh)];
    const settings = { ...options, maxPasses: 6 };
    const named = train(known, { ...settings, kernel }).transform(unseen.rows);
    expectSameDistances(named, train(known, { ...settings, kernel: formula }).transform(unseen.rows), 4);
    const precomputed = train({ kernels: [gram(formula, known.rows)], labels: known.labels }, settings);
    expectSameDistances(named, precomputed.transform({ kernels: [gram(formula, unseen.rows, known.rows)] }), 4);
  });

  it.each([{}, { diagonal: true }, { lambda: 0.5 }, { regularizer: 'frobenius' }, { landmarks: 20 }])(
    'reports the true objective and the shares of two precomputed kernels, with %j',
    (form) => {
      const kernels = [gram(dot, data.rows), gram(rbf, data.rows)];
      const model = train({ kernels, labels: data.labels }, { loss: map, C: 100, ...form });
      const blocks = kernels.map((_, m) =>
        model.W.slice(45 * m, 45 * m + 45).map((row) => row.slice(45 * m, 45 * m + 45)),
      );
      const against = (m, i) => (form.regularizer ? blocks[m][i] : kernels[m][i]);
      const penalty = sum(
        blocks.flatMap((W, m) =>
          W.map((row, i) => dot(row, against(m, i)) + (form.lambda ?? 0) * Math.sqrt(dot(row, row))),
        ),
      );
      const xi = meanHinge(map, 3, listsFromLabels(data.labels), scoreByDistance(model.transform({ kernels })));
      expect(model.diagnostics.objective).toBeCloseTo(penalty + 100 * xi, 6);
      expect(sum(model.kernelShares.map(({ share }) => share))).toBeCloseTo(1, 12);
    },
  );

  it('takes the baseline of a precomputed linear kernel to be Euclidean', () => {
    const corpus = { kernels: [gram(dot, data.rows)], labels: data.labels };
    const queries = { kernels: [gram(dot, fresh.rows, data.rows)], labels: fresh.labels };
    const expected = evaluate(train(data, options), { corpus: data, queries: fresh }).baseline.map;
    expect(evaluate(train(corpus, options), { corpus, queries }).baseline.map).toBeCloseTo(expected, 12);
  });

  it('separates rings, which no linear metric can, from a few landmarks', () => {
    const rings = (count) => {
      const labels = Array.from({ length: count }, (_, i) => i % 2);
      return {
        labels,
        rows: labels.map((label, i) => [(1 + label) * Math.cos(i * count), (1 + label) * Math.sin(i * count)]),
      };
    };
    const model = train(rings(200), { loss: map, C: 100, kernel: 'rbf', landmarks: 30 });
    expect(model.export().basis).toHaveLength(30);
    expect(evaluate(model, { corpus: rings(200), queries: rings(50) }).map).toBeGreaterThan(0.99);
  });

  it('accepts a rank-deficient kernel that was rounded to six figures', () => {
    const rounded = gram(dot, data.rows).map((row) => row.map((value) => Number(value.toPrecision(6))));
    const [exact, found] = [data, { kernels: [rounded], labels: data.labels }].map(
      (given) => train(given, options).diagnostics.objective,
    );
    expect(found).toBeCloseTo(exact, 1);
  });

  it('refuses what is no kernel, with the reason', () => {
    const attempt = (kernel) => () => train({ kernels: [kernel], labels: data.labels });
    expect(attempt(gram((a, b) => dot(a, b) + a[0], data.rows))).toThrow(/not symmetric: row 2, column 1/);
    expect(attempt(gram((a, b) => 1 - rbf(a, b), data.rows))).toThrow(/indefinite/);
    expect(attempt(gram((a, b) => Math.tanh(dot(a, b)), data.rows))).toThrow(/indefinite/);
    expect(attempt(data.rows)).toThrow(/must be square, but this one is 45 × 4/);
    expect(() => train(data, { kernel: 'chi2' })).toThrow(/negative value/);
    expect(() => train(data, { kernel: () => Number.NaN })).toThrow(/gave NaN/);
  });

  it("opens a model with a user's kernel, and embeds once it is given the function", () => {
    const model = train(data, { ...options, kernel: rbf, maxPasses: 3 });
    const saved = JSON.stringify(model);
    expect(() => loadModel(saved).transform(fresh.rows)).toThrow(/kernel function "rbf"/);
    expect(loadModel(saved, { kernelFunctions: [rbf] }).transform(fresh.rows)).toEqual(model.transform(fresh.rows));
  });
});
