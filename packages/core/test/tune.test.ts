import { createRandom } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { describe, expect, it } from 'vitest';
import { readRankable } from '../src/data.js';
import { evaluate, loadModel, train, tune, tuneAsync } from '../src/index.js';
import { makeFolds, splitData } from '../src/tuning/splits.js';
import { crossFittedGain, Entrant } from '../src/tuning/standings.js';
import { blobs, gram, listsFromLabels, meanHinge, rbf, scoreByDistance, sum, traceOf } from './support.js';

const data = blobs({ count: 45 });
const unseen = blobs({ count: 300, seed: 9 });
const chosenOf = ({ tuning }) => tuning.candidates.filter(({ weight }) => weight > 0);

describe('tune', () => {
  it.each(['map', 'knn'])('for %s beats the baseline on new rows', (measure) => {
    const model = tune(data, { for: measure, folds: 3 });
    const scores = evaluate(model, { corpus: data, queries: unseen });
    expect(scores[measure]).toBeGreaterThan(scores.baseline[measure]);
    expect(sum(chosenOf(model).map(({ weight }) => weight))).toBeCloseTo(1, 12);
    expect(loadModel(JSON.stringify(model)).tuning).toEqual(model.tuning);
  });

  it('keeps stated settings, and ends with the model that train gives for its choice', async () => {
    const stated = { loss: mrr, diagonal: true, shortlist: [3, 10], regularizer: 'trace', lambda: 0, folds: 2 };
    const model = await tuneAsync(data, stated);
    const names = model.tuning.candidates.slice(1).map(({ name }) => name);
    expect(names.every((name) => /^diagonal, trace, C = \d+, shortlist 3,10$/.test(name))).toBe(true);
    const { folds: _, ...settings } = stated;
    expect(model.L).toEqual(train(data, { ...settings, C: model.settings.C }).L);
  });

  it.each([false, true])(
    'averages finalists that tie for kNN, and reports the F of that average (diagonal: %s)',
    (diagonal) => {
      const model = tune(data, { for: 'knn', folds: 2, regularizer: 'trace', lambda: 0, shortlist: false, diagonal });
      expect(chosenOf(model).length).toBeGreaterThan(1);
      const xi = meanHinge(map, 3, listsFromLabels(data.labels), scoreByDistance(model.transform(data.rows)));
      expect(model.diagnostics.objective).toBeCloseTo(traceOf(model.W) + model.settings.C * xi, 6);
    },
  );

  it('says so when nothing beats the baseline, and then ranks as the baseline does', () => {
    const perfect = { ...data, rows: data.rows.map((row, i) => [row[0] + 100 * data.labels[i]]) };
    const model = tune(perfect, { folds: 2 });
    expect(model.tuning).toMatchObject({ beatsBaseline: false, baseline: 1, gain: 0 });
    expect(model.warnings.join()).toMatch(/Nothing beats the baseline/);
    expect(chosenOf(model)[0].name).toMatch(/baseline/);
    expect(evaluate(model, { corpus: perfect }).map).toBe(1);
  });

  it('validates by query with judgments, and tries cosines', () => {
    const asking = blobs({ count: 24, seed: 2 });
    const ids = ({ rows }) => ({ rows, ids: rows.map((_, i) => i) });
    const judgments = asking.labels.flatMap((label, query) =>
      data.labels.flatMap((other, item) => (other === label ? [{ query, item, grade: 1 }] : [])),
    );
    const { tuning } = tune({ corpus: ids(data), queries: ids(asking), judgments }, { folds: 2 });
    expect(tuning.candidates.map(({ name }) => name)).toEqual(
      expect.arrayContaining(['baseline (cosine)', 'baseline (Euclidean)']),
    );
    expect(tuning.beatsBaseline).toBe(true);
  });

  it('takes the held-out rows out of precomputed kernels', () => {
    const settings = { folds: 2, scale: 'none', shortlist: false, maxPasses: 5 };
    const scoresOf = (model) => model.tuning.candidates.slice(1).map(({ score }) => score);
    const expected = scoresOf(tune(data, { ...settings, kernel: 'rbf' })).map((score) => expect.closeTo(score, 4));
    expect(scoresOf(tune({ kernels: [gram(rbf, data.rows)], labels: data.labels }, settings))).toEqual(expected);
  });

  it('names bad input', () => {
    expect(() => tune(data, { for: 'accuracy' })).toThrow(/for must be one of/);
    expect(() => tune(data, { folds: 50 })).toThrow(/50 folds need at least 50 queries/);
    expect(() => tune({ rows: [[1], [2], [3]], labels: [1, 1, 2] })).toThrow(/too few rows/);
  });
});

describe('cross-validation', () => {
  it('deals each class evenly, and trains on none of the held-out rows', () => {
    const rankable = readRankable({ ...data, rows: data.rows.map((_, i) => [i]) });
    const folds = makeFolds(rankable, Int32Array.from(data.rows.keys()), 5, 1, 0);
    expect(folds.flatMap((fold) => [...fold]).sort((a, b) => a - b)).toEqual([...data.rows.keys()]);
    for (const fold of folds) {
      expect([...fold].map((row) => data.labels[row]).sort()).toEqual([0, 0, 0, 1, 1, 1, 2, 2, 2]);
      const { corpus } = splitData(rankable, fold, 0).training;
      expect([...corpus.gather([...Array(corpus.rows).keys()]).data]).toEqual(
        [...data.rows.keys()].filter((row) => !fold.includes(row)),
      );
    }
  });

  it("reports no gain from the luckiest of many equal candidates, though the winner's own score has one", () => {
    const random = createRandom(0);
    const queries = Int32Array.from({ length: 100 }, (_, query) => query);
    const entrant = (score) => {
      const made = new Entrant('', {});
      const scores = Float64Array.from(queries, score);
      made.record({ queries, scores, guides: scores });
      return made;
    };
    const rounds = Array.from({ length: 100 }, () => Array.from({ length: 8 }, () => entrant(random.normal)));
    const mean = (gainOf) => rounds.reduce((sum, field) => sum + gainOf(field), 0) / rounds.length;
    expect(mean((field) => Math.max(...field.map((each) => each.estimate('score').mean)))).toBeGreaterThan(0.1);
    expect(
      Math.abs(
        mean(
          (field) =>
            crossFittedGain(
              field,
              entrant(() => 0),
            ).mean,
        ),
      ),
    ).toBeLessThan(0.04);
  });
});

describe('tune on costly problems', () => {
  const WIDTH = 136;
  const random = createRandom(4);
  const noise = (spreadOf) => Array.from({ length: WIDTH }, (_, j) => spreadOf(j) * random.normal());
  const unit = (row) => row.map((value) => value / Math.hypot(...row));
  const withIds = (rows) => ({ rows, ids: [...rows.keys()] });
  const documents = Array.from({ length: 2000 }, () => unit(noise(() => 1)));

  function searchProblem(queryFor) {
    const queries = documents.slice(0, 900).map(queryFor);
    const judged = queries.map((_, query) => ({ query, item: query, grade: 1 }));
    const files = { corpus: withIds(documents), queries: withIds(queries) };
    return {
      training: { ...files, judgments: judged.slice(0, 700) },
      test: { ...files, judgments: judged.slice(700), k: 10 },
    };
  }

  it('scales C with the judged queries, validates on one fold, and ends with the model of train', () => {
    // Queries are noisy copies of documents, with all the noise in the first 30 features.
    const { training, test } = searchProblem((row) =>
      unit(noise((j) => (j < 30 ? 0.8 : 0)).map((value, j) => value + row[j])),
    );
    const model = tune(training, { for: 'ndcg', k: 10 });
    const scores = evaluate(model, test);
    expect(scores.ndcg).toBeGreaterThan(scores.baseline.ndcg + 0.3);
    expect(model.tuning.folds).toBe(1);
    expect(model.settings.C).toBeGreaterThanOrEqual(0.04 * 700);
    const { C, temperature, shortlist, epsilon, similarity } = model.settings;
    expect(model.L).toEqual(train(training, { loss: map, k: 10, C, temperature, shortlist, epsilon, similarity }).L);
  });

  it('tries full lists when shortlists gain nothing', () => {
    const { tuning } = tune(searchProblem((row) => row).training, { for: 'ndcg', k: 10 });
    expect(tuning.beatsBaseline).toBe(false);
    expect(tuning.candidates.some(({ name }) => /^cosine, prior, C = \d+, τ = 10$/.test(name))).toBe(true);
  });

  it('trains many labelled rows in batches', () => {
    const draw = (count) => {
      const labels = Array.from({ length: count }, (_, row) => row % 4);
      return {
        labels,
        rows: labels.map((label) => unit(noise(() => 1).map((value, j) => value + (j === label ? 4 : 0)))),
      };
    };
    const corpus = draw(1200);
    const model = tune(corpus);
    expect(model.settings.batchSize).toBe(512);
    const scores = evaluate(model, { corpus, queries: draw(100) });
    expect(scores.map).toBeGreaterThan(scores.baseline.map + 0.3);
  });
});
