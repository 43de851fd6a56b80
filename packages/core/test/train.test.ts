import { readLabelled } from '@mlrank/fixtures';
import { toMatrix, toMlMatrix } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { precAtK } from '@mlrank/loss-precision';
import { describe, expect, it, vi } from 'vitest';
import { evaluate, train, trainAsync } from '../src/index.js';
import { blobs, dot, listsFromLabels, losses, meanHinge, scoreByDistance, split, sum, traceOf } from './support.js';

const data = blobs();
const options = { loss: map, C: 100 };
const objectiveOf = (given, changes = {}) => train(given, { ...options, ...changes }).diagnostics.objective;

describe('train', () => {
  it('learns a metric that ranks new digits far better than Euclidean distance', () => {
    const digits = split('digits');
    const scores = evaluate(train(digits.corpus, options), digits);
    expect(scores.map).toBeGreaterThanOrEqual(0.88);
    expect(scores.baseline.map).toBeCloseTo(0.585, 3);
  });

  it('gives the same model for every form of rows, and prints nothing', () => {
    const spies = ['log', 'warn', 'error', 'info'].map((name) => vi.spyOn(console, name));
    const expected = train(data, options).toJSON();
    const matrix = toMatrix(data.rows);
    for (const rows of [data.rows.map((row) => Float64Array.from(row)), matrix, toMlMatrix(matrix)]) {
      expect(train({ ...data, rows }, options).toJSON()).toEqual(expected);
    }
    expect(matrix).toEqual(toMatrix(data.rows));
    for (const spy of spies) expect(spy).not.toHaveBeenCalled();
  });

  it("does not depend on a column's units or offset", () => {
    const rows = data.rows.map(([a, b, c, d]) => [a * 1e-200, b * 1e200, c + 1e7, d]);
    const [plain, odd] = [train(data, options), train({ ...data, rows }, options)];
    expect(odd.distance(rows[0], rows[1])).toBeCloseTo(plain.distance(data.rows[0], data.rows[1]), 4);
  });

  it('gives a constant column the weight 0, even with rounding noise in it', () => {
    const rows = data.rows.map((row, i) => [7, ...row, i % 3 ? 0.3 : 0.1 + 0.2]);
    const model = train({ ...data, rows }, options);
    expect([model.featureWeights[0], model.featureWeights[5]]).toEqual([0, 0]);
    expect(model.diagnostics.objective).toBe(objectiveOf(data));
  });

  describe.each(['factored', 'cutting-plane'])('with the %s solver', (solver) => {
    it.each([
      ['duplicate rows', { rows: [...data.rows, ...data.rows], labels: [...data.labels, ...data.labels] }, 0],
      ['a one-member class', { rows: [...data.rows, [9, 9, 9, 9]], labels: [...data.labels, 'alone'] }, 1],
      ['one feature', { ...data, rows: data.rows.map((row) => [row[0]]) }, 0],
      ['more features than rows', blobs({ count: 12, features: 30 }), 0],
    ])('trains on %s', (_, given, skipped) => {
      const model = train(given, { ...options, solver });
      expect(model.diagnostics).toMatchObject({ status: 'converged', skipped });
      const scores = evaluate(model, { corpus: given });
      expect(scores.map).toBeGreaterThanOrEqual(scores.baseline.map - 1e-12);
    });

    it('ends without a regularizer, on separable data or not', () => {
      const separable = train(blobs({ gap: 12 }), { ...options, solver, regularizer: 'none' }).diagnostics;
      expect(separable.status).toBe('converged');
      expect(separable.objective).toBeLessThanOrEqual(0.1);
      const tight = objectiveOf(data, { regularizer: 0, epsilon: 1e-5 });
      expect(objectiveOf(data, { solver, regularizer: 0 })).toBeLessThanOrEqual(tight + 0.1);
    });

    it('stops at the limit on passes with the true objective of what it returns', () => {
      const model = train(data, { ...options, solver, maxPasses: 4 });
      expect(model.diagnostics).toMatchObject({ status: 'pass-limit', passes: 4 });
      const xi = meanHinge(map, 3, listsFromLabels(data.labels), scoreByDistance(model.transform(data.rows)));
      expect(model.diagnostics.objective).toBeCloseTo(traceOf(model.W) + 100 * xi, 8);
    });
  });

  it.each([
    {},
    { diagonal: true },
    { batchSize: 16 },
    { diagonal: true, batchSize: 16 },
    { regularizer: 'prior' },
    { kernel: ['linear', 'rbf'] },
  ])('caps the output dimensions with %j', (form) => {
    const model = train(data, { ...options, ...form, dimensions: 2 });
    expect(model.transform(data.rows)[0]).toHaveLength(2);
    const scores = evaluate(model, { corpus: data });
    expect(scores.map).toBeGreaterThan(scores.baseline.map);
  });

  it('adds rows to L when the optimum has a higher rank than the start', () => {
    const wide = blobs({ count: 200, features: 90, classes: 100 });
    const settings = { C: 100, regularizer: 'frobenius', scale: 'none' };
    const shifted = {
      ...wide,
      rows: wide.rows.map((row, i) => row.map((value, j) => 0.02 * value + (j === i % 100 ? 1 : 0))),
    };
    const model = train(shifted, settings);
    expect(model.L.length).toBeGreaterThan(64);
    expect(model.diagnostics.objective - model.diagnostics.lowerBound).toBeLessThan(0.1);
  });

  it('reports progress that never goes back', () => {
    const seen = [];
    const { diagnostics } = train(data, { ...options, onProgress: (progress) => seen.push(progress) });
    expect(seen.map(({ pass }) => pass)).toEqual(diagnostics.objectives.map((_, at) => at + 1));
    expect(seen.every(({ fraction }, at) => fraction >= (seen[at - 1]?.fraction ?? 0) && fraction <= 1)).toBe(true);
    expect(seen.at(-1).objective).toBe(diagnostics.objective);
  });

  it.each([
    [{ rows: [[1], [Number.NaN]], labels: [1, 2] }, {}, /rows\[1\]\[0\] is NaN/],
    [{ rows: [[1], [2, 3]], labels: [1, 2] }, {}, /rows\[1\] has 2 values/],
    [{ ...data, labels: [1, 2] }, {}, /60 rows but 2 labels/],
    [{ ...data, labels: data.labels.map(() => 'a') }, {}, /one class/],
    [{ ...data, labels: data.labels.map((_, i) => i) }, {}, /no two rows share a label/],
    [{ ...data, rows: data.rows.map(() => [1, 2]) }, {}, /Every feature is constant/],
    [{ rows: data.rows }, {}, /no labels/],
    [{ rows: [], labels: [] }, {}, /0 rows/],
    [data.rows, {}, /such as \{ rows, labels \}/],
    [data, { loss: 'mapp' }, /Unknown loss: "mapp"/],
    [{ ...data, C: 100 }, {}, /C is an option, not data/],
    [{ ...data, irelevant: [] }, {}, /Did you mean irrelevant/],
    [data, { C: -1 }, /C must be .* at least 0/],
    [data, { k: 0 }, /k must be .* at least 1/],
    [data, { c: 5 }, /Did you mean C/],
    [data, { regularizer: 'l1' }, /regularizer must be one of/],
    [data, { solver: 'cutting-plane', dimensions: 2 }, /Use the factored solver/],
    [data, { similarity: 'cosine', regularizer: 'trace' }, /Use the prior/],
    [blobs({ count: 9000, features: 2 }), { kernel: 'rbf' }, /Use landmarks/],
  ])('names the cause of bad input, case %#', (given, bad, message) => {
    expect(() => train(given, bad)).toThrow(
      expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) }),
    );
  });
});

describe('zero metrics', () => {
  const ionosphere = split('ionosphere');

  it.each([0, 1e-3])('obeys a stated C of %d, and names the cure', (C) => {
    const model = train(data, { C });
    expect(model.diagnostics.status).toBe('zero-metric');
    expect(model.settings).toMatchObject({ C, shortlist: null });
    expect(sum(model.W.flat())).toBe(0);
    expect(model.warnings.join()).toMatch(/Raise C/);
  });

  it('turns on shortlists that were not refused, and keeps a stated C', () => {
    const model = train(ionosphere.corpus, { loss: precAtK, C: 100 });
    expect(model.settings.C).toBe(100);
    expect(model.diagnostics.status).toBe('converged');
    expect(model.warnings.join()).toMatch(/turned on shortlists/);
  });

  it.each(losses)('never come from the defaults with $name', (loss) => {
    const model = train(ionosphere.corpus, { loss });
    const scores = evaluate(model, ionosphere);
    expect(scores.map).toBeGreaterThan(scores.baseline.map);
    expect(model.warnings.length).toBe(model.settings.C === 1 ? 0 : 1);
  });

  it('never come from the defaults on features in tiny units', () => {
    const tiny = { ...data, rows: data.rows.map((row) => row.map((value) => value * 1e-5)) };
    const scores = evaluate(train(tiny, { scale: 'none' }), { corpus: tiny });
    expect(scores.map).toBeGreaterThan(scores.baseline.map + 0.2);
  });
});

describe('robust MLR', () => {
  const noisy = split('wine-noise');

  it('sees through noise columns', () => {
    expect(evaluate(train(noisy.corpus, { loss: map, C: 10, lambda: 1 }), noisy).map).toBeGreaterThanOrEqual(0.96);
  });

  it('gives dropped features rows of exact zeros', () => {
    const { W } = train(noisy.corpus, { loss: map, C: 10, lambda: 10 });
    const dropped = W.map((row) => row.every((value) => value === 0));
    expect(dropped.slice(13).filter(Boolean).length).toBeGreaterThan(70);
    expect(dropped.slice(0, 13).filter(Boolean).length).toBeLessThan(6);
  });
});

describe('the prior', () => {
  it('stays at a multiple of the identity when C is 0', () => {
    const { W } = train(data, { regularizer: 'prior', C: 0 });
    expect(W).toEqual(W.map((row, i) => row.map((_, j) => (i === j ? W[0][0] : 0))));
  });

  it('reports ‖L − I‖² + C·ξ on scores τ·cosine, with a zero vector at cosine 0', () => {
    const given = { rows: [[0, 0, 0, 0], ...data.rows], labels: [0, ...data.labels] };
    const model = train(given, { loss: map, C: 10, similarity: 'cosine', scale: 'none', temperature: 5 });
    const units = model.transform(given.rows);
    const xi = meanHinge(map, 3, listsFromLabels(given.labels), (query, item) => 5 * dot(units[query], units[item]));
    const distance = sum(model.L.flatMap((row, i) => row.map((value, j) => (value - Number(i === j)) ** 2)));
    expect(model.diagnostics.objective).toBeCloseTo(distance + 10 * xi, 8);
    expect(model.diagnostics.objective).toBeLessThan(0.7 * model.diagnostics.objectives[0]);
  });
});

describe('stochastic training', () => {
  it("comes within 0.01 of the full run's test MAP on digits", () => {
    const digits = split('digits');
    const [full, batched] = [undefined, 256].map(
      (batchSize) => evaluate(train(digits.corpus, { ...options, batchSize }), digits).map,
    );
    expect(Math.abs(full - batched)).toBeLessThanOrEqual(0.01);
  });

  const separable = blobs({ gap: 5 });
  it.each([
    ...losses.map((loss) => ({ loss })),
    { diagonal: true },
    { regularizer: 'frobenius' },
    { lambda: 1 },
    { kernel: ['linear', 'rbf'] },
    { regularizer: 'prior' },
    { similarity: 'cosine' },
    { shortlist: [5, 20] },
  ])('nears the full objective, case %#', (form) => {
    expect(objectiveOf(separable, { ...form, batchSize: 16 })).toBeLessThan(1.05 * objectiveOf(separable, form) + 0.5);
  });

  it('follows the seed', () => {
    const [first, again, other] = [1, 1, 2].map((seed) => train(data, { ...options, batchSize: 8, epochs: 2, seed }).L);
    expect(again).toEqual(first);
    expect(other).not.toEqual(first);
  });
});

describe('a warm start', () => {
  it.each([{}, { diagonal: true }, { kernel: 'rbf' }, { regularizer: 'prior' }, { dimensions: 1 }])(
    'begins where the model ended, with %j',
    (form) => {
      const init = train(data, { ...options, ...form, maxPasses: 5 });
      const { objectives, objective } = train(data, { ...options, ...form, init }).diagnostics;
      expect(objectives[0]).toBeCloseTo(init.diagnostics.objective, 5);
      expect(objective).toBeLessThanOrEqual(objectiveOf(data, form) + 0.1);
    },
  );

  it.each([{ C: 1e-3 }, { diagonal: true }, { dimensions: 1 }, { scale: 'none' }])(
    'reaches the optimum from a model with %j',
    (earlier) => {
      expect(objectiveOf(data, { init: train(data, { ...options, ...earlier }) })).toBeLessThanOrEqual(
        objectiveOf(data) + 0.1,
      );
    },
  );

  it('refuses a model of other features', () => {
    expect(() => train(blobs({ features: 5 }), { init: train(data) })).toThrow(/4 features .* 5 features/);
  });
});

describe('trainAsync and threads', () => {
  const vehicle = readLabelled('vehicle-train');

  it('give the same model, bit for bit, and let timers run', async () => {
    // Large enough for threads to be called in.
    const digits = readLabelled('digits-train');
    let ticks = 0;
    const timer = setInterval(() => ticks++, 1);
    const model = await trainAsync(digits, { ...options, threads: 3 });
    clearInterval(timer);
    expect(ticks).toBeGreaterThan(0);
    expect(model.toJSON()).toEqual(train(digits, { ...options, threads: 1 }).toJSON());
  });

  it('return the best model so far when aborted', async () => {
    const controller = new AbortController();
    const onProgress = ({ pass }) => pass === 3 && controller.abort();
    const stopped = await trainAsync(vehicle, { ...options, signal: controller.signal, onProgress });
    expect(stopped.diagnostics).toMatchObject({ status: 'stopped', passes: 3 });
    expect(objectiveOf(vehicle, { init: stopped })).toBeLessThan(stopped.diagnostics.objective);
  });

  it('reject when aborted before there is a model', async () => {
    await expect(trainAsync(data, { signal: AbortSignal.abort(new Error('no')) })).rejects.toThrow('no');
  });
});
