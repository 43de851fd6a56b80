import { evaluate, loadModel, search, train, trainAsync, tune } from '@mlrank/core';
import { map } from '@mlrank/loss-map';
import { describe, expect, it } from 'vitest';
import { customers, normalRows } from './tables.js';

const split = { corpus: { rows: customers(300, 1) }, queries: { rows: customers(200, 2) } };
const crossed = (count, seed) => normalRows(count, 6, seed, ([a, b]) => a * b > 0);
const SHORT = { network: true, maxPasses: 60, batchSize: 64 };

describe('a network', () => {
  const model = train(split.corpus, { ...SHORT, maxPasses: 300 });

  it('learns what no matrix can, and foretells its score', () => {
    const { map: learned, knn } = evaluate(model, split);
    expect(evaluate(train(split.corpus, { loss: map, C: 100 }), split).map).toBeLessThan(0.8);
    expect([learned > 0.9, knn > 0.92, model.warnings]).toEqual([true, true, []]);
    expect(Math.abs(model.tuning.baseline + model.tuning.gain - learned)).toBeLessThan(0.05);
    const [joined, plan, paperless, spend, age] = model.featureWeights;
    expect(Math.min(plan, spend)).toBeGreaterThan(3 * Math.max(joined, paperless, age));
  });

  it('is the same after saving, and searches by the distances of its vectors', () => {
    const opened = loadModel(JSON.stringify(model));
    const vectors = opened.transform(split.queries);
    expect(vectors).toEqual(model.transform(split.queries));
    expect(JSON.stringify(opened)).toBe(JSON.stringify(model));
    expect(Math.hypot(...vectors[0])).toBeCloseTo(1, 9);
    const distances = vectors
      .map((other) => Math.hypot(...other.map((value, j) => value - vectors[0][j])))
      .sort((a, b) => a - b);
    expect(search(opened, { corpus: split.queries, k: 1 })[0][0].distance).toBeCloseTo(distances[1], 9);
  });

  it('says that it has no W', () => {
    for (const ask of [() => model.W, () => model.L, model.export])
      expect(ask).toThrow(/is a network, so it has no matrix W/);
    expect(() => train(split.corpus, { init: model })).toThrow(/cannot go on from a network/);
    expect(() => train(split.corpus, { network: true, C: 3 })).toThrow(/C must be left out with a network/);
  });

  it.each([
    [(file) => file.network.members.splice(0), /network\.members/],
    [(file) => (file.network.hidden += 1), /members\[0\]\.first/],
    [(file) => (file.network.knots[0] = [2, 1]), /network\.knots/],
    [(file) => (file.network = null), /damaged/],
    [(file) => file.columns.pop(), /columns must be/],
  ])('is refused when damaged (%#)', (damage, message) => {
    const file = JSON.parse(JSON.stringify(model));
    damage(file);
    expect(() => loadModel(file)).toThrow(message);
  });
});

it('finds a band in one column of sixty, from a hundred rows', () => {
  const [corpus, queries] = [100, 300].map((count, seed) => normalRows(count, 60, seed, ([a]) => Math.abs(a) < 0.7));
  expect(evaluate(train(corpus, { network: true, maxPasses: 60 }), { corpus, queries }).knn).toBeGreaterThan(0.85);
});

it('gates drop useless features', () => {
  const { featureWeights } = train(crossed(400, 1), { ...SHORT, maxPasses: 400 });
  expect(featureWeights.map(Math.sign)).toEqual([1, 1, 0, 0, 0, 0]);
});

it('gives one network for a seed, on any number of threads and in slices', async () => {
  const saved = JSON.stringify(await trainAsync(crossed(200, 1), { ...SHORT, threads: 2 }));
  expect(JSON.stringify(train(crossed(200, 1), { ...SHORT, threads: 1 }))).toBe(saved);
  expect(JSON.parse(JSON.stringify(train(crossed(200, 1), { ...SHORT, seed: 1 }))).network).not.toEqual(
    JSON.parse(saved).network,
  );
});

it("takes a user's loss, judgments and a cap on dimensions", () => {
  const { rows, labels } = crossed(160, 1);
  const ids = [...rows.keys()];
  const judgments = ids
    .slice(60)
    .flatMap((query) =>
      ids.slice(0, 60).flatMap((item) => (labels[item] === labels[query] ? { query, item, grade: 1 } : [])),
    );
  const data = {
    corpus: { rows: rows.slice(0, 60), ids: ids.slice(0, 60) },
    queries: { rows: rows.slice(60), ids: ids.slice(60) },
    judgments,
  };
  const loss = { name: 'mine', gain: (i, rank, { relevant }) => i / rank / relevant };
  const model = train(data, { ...SHORT, maxPasses: 120, loss, dimensions: 3, threads: 1 });
  expect([model.settings.loss, model.transform(rows)[0].length]).toEqual(['mine', 3]);
  expect(evaluate(model, { corpus: crossed(200, 2) }).map).toBeGreaterThan(0.7);
});

it('keeps the best network so far when it is stopped', async () => {
  const controller = new AbortController();
  const onProgress = ({ pass }) => pass >= 20 && controller.abort();
  const { diagnostics, warnings } = await trainAsync(crossed(200, 1), {
    network: true,
    signal: controller.signal,
    onProgress,
  });
  expect([diagnostics.status, diagnostics.passes < 60, warnings.join()]).toEqual([
    'stopped',
    true,
    expect.stringContaining('stopped early'),
  ]);
});

describe('a nonlinear search', () => {
  it('tries every kind, and says what won beside the best linear metric', () => {
    const { tuning } = tune(crossed(150, 1), { nonlinear: true });
    const names = tuning.candidates.map(({ name }) => name).join('; ');
    for (const kind of [/λ/, /rbf/, /network/]) expect(names).toMatch(kind);
    expect(tuning.nonlinear.winner).toBe('network');
    expect(tuning.nonlinear.score).toBeGreaterThan(tuning.nonlinear.linearScore + 0.1);
  });

  it('is not misled by few rows with many useless columns', () => {
    const shifted = (count, seed) =>
      normalRows(count, 40, seed, (row, at) => {
        for (const j of [0, 1]) row[j] += 2.5 * (at % 2);
        return at % 2;
      });
    const corpus = shifted(60, 1);
    expect(
      evaluate(tune(corpus, { nonlinear: true, for: 'knn' }), { corpus, queries: shifted(400, 2) }).knn,
    ).toBeGreaterThan(0.9);
  });
});
