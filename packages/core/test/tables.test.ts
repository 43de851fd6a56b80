import { euclidean, evaluate, loadModel, predict, search, train, tune } from '@mlrank/core';
import { createRandom } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { describe, expect, it } from 'vitest';
import { customers, normalRows } from './tables.js';

const close = (values, digits = 9) => values.flat().map((value) => expect.closeTo(value, digits));
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;

describe('a table of objects', () => {
  const rows = customers(150, 1).map((row) => ({ ...row, label: row.plan === 'pro' ? 'left' : 'stayed' }));
  const model = train({ rows }, { loss: map, C: 100 });

  it('trains as it is, and gives weights by its own columns', () => {
    const { featureNames, featureWeights, encoding, W, labelColumn, idColumn, trainedOn, warnings } = model;
    expect([featureNames, labelColumn, idColumn, warnings]).toEqual([
      ['joined', 'plan', 'paperless', 'spend', 'age'],
      'label',
      'id',
      [],
    ]);
    expect(encoding.kinds).toEqual(['date', 'category', 'yes/no', 'number', 'number']);
    expect(trainedOn).toMatchObject({ rows: 150, features: 5, classes: 2 });
    const diagonal = encoding.features.flatMap((name, j) => (name.startsWith('plan') ? W[j][j] : []));
    expect(featureWeights[1]).toBeCloseTo(3 * mean(diagonal), 12);
    expect(featureWeights[1]).toBeGreaterThan(10 * Math.max(...featureWeights.with(1, 0)));
  });

  it('is applied by name, the same after saving, and as the export says', () => {
    const row = { age: null, spend: 20, paperless: true, plan: 'plus', joined: '1970-01-01', other: 'x' };
    const { L, center, scale } = model.export();
    const median = rows.flatMap(({ age }) => age ?? []).sort((a, b) => a - b);
    const x = [
      0,
      0.5,
      0,
      0.5,
      0,
      0,
      1,
      0,
      1,
      20,
      (median[median.length >> 1] + median[(median.length - 1) >> 1]) / 2,
      1,
    ];
    const expected = L.map((own) => own.reduce((sum, value, j) => sum + (value * (x[j] - center[j])) / scale[j], 0));
    expect(loadModel(JSON.stringify(model)).transform([row]).flat()).toEqual(close(expected));
    expect(model.toJSON().version).toBe(3);
    expect(model.distance(row, { ...row, other: 'y' })).toBe(0);
    expect(() => model.transform([{ age: 3, spend: 1, paperless: 'no', joined: null }])).toThrow(/needs "plan"/);
  });

  it('does not scale a rare category up', () => {
    const { center, scale } = euclidean({ rows }).export();
    expect(scale.slice(5, 9)).toEqual([1, 1, 1, 1]);
    expect(center[5]).toBeCloseTo(mean(rows.map(({ plan }) => Number(plan === 'basic'))), 12);
  });

  it('takes no column of answers for a feature', () => {
    const named = rows.map(({ label, ...rest }) => ({ ...rest, churned: label }));
    expect(train({ rows: named, labels: named.map(({ churned }) => churned) }, { C: 100 }).featureNames).not.toContain(
      'churned',
    );
  });

  it('lets a model of plain numbers take columns in another order, and gaps', () => {
    const data = { ...normalRows(40, 2, 1, ([a]) => a > 0), featureNames: ['a', 'b'] };
    const plain = train(data, { C: 100 });
    const queries = { rows: [{ b: null, a: 1, label: true }] };
    expect([plain.toJSON().version, plain.encoding]).toEqual([1, null]);
    expect(plain.transform(queries)).toEqual(plain.transform([[1, plain.featureMeans[1]]]));
    expect(evaluate(plain, { corpus: data, queries }).warnings).toEqual([expect.stringContaining('"b" has 1 gap')]);
    const turned = { rows: [[2, 1]], featureNames: ['b', 'a'] };
    expect(search(plain, { corpus: data, queries: turned })).toEqual(
      search(plain, { corpus: data, queries: { rows: [[1, 2]] } }),
    );
  });
});

describe('validation that can be believed', () => {
  // Each subject has five like rows, and a label that has nothing to do with them.
  const random = createRandom(4);
  const subjects = normalRows(30, 6, 2, (_, at) => at % 2);
  const ids = Array.from({ length: 150 }, (_, at) => Math.floor(at / 5));
  const repeated = {
    rows: ids.map((id) => subjects.rows[id].map((value) => value + 0.05 * random.normal())),
    labels: ids.map((id) => id % 2),
  };
  const quick = { for: 'knn', C: 10, shortlist: false, regularizer: 'trace' };

  it('keeps a group or a repeated id in one fold', () => {
    expect(tune(repeated, quick).tuning.baseline).toBeGreaterThan(0.95);
    const [byId, byGroup] = [{ ids }, { groups: ids }].map((extra) => tune({ ...repeated, ...extra }, quick));
    for (const { tuning } of [byId, byGroup]) expect(tuning.baseline).toBeLessThan(0.7);
    expect(byId.warnings.join()).toContain('one id were kept in one fold');
  });

  it('does not let a group rank itself, and warns of ids that do', () => {
    const model = euclidean(repeated);
    const exclude = ids.flatMap((id, query) =>
      ids.flatMap((other, item) => (id === other && query !== item ? { query, item } : [])),
    );
    const byPairs = evaluate(model, { corpus: { ...repeated, ids: [...ids.keys()] }, exclude });
    expect(evaluate(model, { corpus: { ...repeated, groups: ids } })).toMatchObject({
      map: byPairs.map,
      knn: byPairs.knn,
    });
    expect(evaluate(model, { corpus: { ...repeated, ids } })).toMatchObject({
      knn: 1,
      warnings: [expect.stringContaining('flatters')],
    });
  });

  it('still validates where the id is the class', () => {
    expect(tune({ ...repeated, labels: ids, ids }, quick).tuning.baseline).toBeGreaterThan(0.95);
  });

  it.each([false, true])('holds out whole classes, and then does not wreck new ones (nonlinear: %s)', (nonlinear) => {
    const classes = (seed) => {
      const centres = normalRows(6, 16, seed, () => 0).rows;
      const { rows } = normalRows(120, 16, seed + 1, () => 0);
      return {
        rows: rows.map((row, at) => row.map((value, j) => value + centres[at % 6][j])),
        labels: rows.map((_, at) => at % 6),
      };
    };
    const [known, fresh] = [classes(1), classes(5)];
    const loss = (model) => {
      const { map: learned, baseline } = evaluate(model, { corpus: fresh });
      return baseline.map - learned;
    };
    const careful = tune(known, { newClasses: true, nonlinear });
    expect(careful.tuning).toMatchObject({ newClasses: true, folds: nonlinear ? 3 : 6 });
    expect(loss(careful)).toBeLessThan(0.02);
    expect(loss(train(known, { loss: map, C: 10 }))).toBeGreaterThan(0.15);
    expect(() => tune(repeated, { newClasses: true })).toThrow(/at least 4 classes, but there are 2/);
  });

  it('scores each class, and validates their mean', () => {
    const uneven = (count, seed) => normalRows(count, 3, seed, ([a, b]) => (a + b > 1.8 ? 'rare' : 'usual'));
    const [corpus, queries] = [uneven(200, 1), uneven(150, 2)];
    const model = tune(corpus, { ...quick, for: 'balanced' });
    const { byClass, balanced, majorityShare } = evaluate(model, { corpus, queries });
    const { predictions } = predict(model, { corpus, queries });
    const recalls = ['usual', 'rare'].map((label) =>
      mean(predictions.filter((_, at) => queries.labels[at] === label).map(({ answer }) => Number(answer === label))),
    );
    expect(byClass.map(({ knn }) => knn)).toEqual(close(recalls));
    expect([balanced, majorityShare]).toEqual(
      close([mean(recalls), mean(queries.labels.map((label) => Number(label === 'usual')))]),
    );
    expect(model.tuning.baseline).toBeLessThan(tune(corpus, quick).tuning.baseline - 0.03);
    expect(model.toJSON().version).toBe(3);
  });

  it('notes when the rows are those of training', () => {
    const model = train(repeated, { C: 100 });
    const isNoted = (rows) => evaluate(model, { corpus: { ...repeated, rows } }).onTrainingRows;
    expect(isNoted(repeated.rows.toReversed())).toBe(true);
    expect(isNoted(repeated.rows.map((row) => row.map((value) => value + 0.01)))).toBeUndefined();
  });
});

describe('predict', () => {
  const corpus = { rows: [[0], [3], [4], [20]], labels: ['a', 'b', 'b', 'b'] };
  const model = euclidean(corpus, { scale: 'none' });
  const answerAt = (x, options, known = corpus) =>
    predict(model, { corpus: known, queries: { rows: [[x]] }, k: 3, ...options }).predictions[0];

  it('gives the vote, plain, weighted or balanced, and the nearest distance', () => {
    expect(answerAt(1)).toEqual({ answer: 'b', share: 2 / 3, distance: 1 });
    expect(answerAt(1, { weighted: true })).toMatchObject({
      answer: 'a',
      share: expect.closeTo(1 / (1 + 1 / 2 + 1 / 3), 12),
    });
    expect(answerAt(1, { balanced: true })).toMatchObject({ answer: 'a', share: expect.closeTo(3 / 5, 12) });
    expect(answerAt(3, { weighted: true })).toEqual({ answer: 'b', share: 1, distance: 0 });
  });

  it('gives no answer beyond the cut-off', () => {
    expect([answerAt(10, { cutoff: 5 }).answer, answerAt(9, { cutoff: 5 }).answer]).toEqual([null, 'b']);
    expect(predict(model, { corpus, cutoff: 'auto' }).cutoff).toBe(16);
    expect(() => answerAt(0, { cutoff: -1 })).toThrow(/cutoff must be/);
  });

  it('validates k', () => {
    const random = createRandom(1);
    const kFor = (make) => {
      const known = normalRows(400, 1, 3, make);
      return predict(model, { corpus: known, queries: { rows: [[0]] }, weighted: true }).k;
    };
    expect(kFor(([x]) => x > 0 === random.uniform() > 0.25)).toBeGreaterThanOrEqual(11);
    const pairs = {
      rows: Array.from({ length: 400 }, (_, at) => [(at >> 1) + 0.45 * (at % 2)]),
      labels: Array.from({ length: 400 }, (_, at) => (at >> 1) % 2),
    };
    expect(predict(model, { corpus: pairs, queries: { rows: [[0]] }, balanced: true }).k).toBe(1);
  });

  it('ranks by the nearness of a target, and gives the mean of the neighbours', () => {
    expect(answerAt(1, {}, { rows: corpus.rows, targets: [1, 2, 6, 100] })).toEqual({
      answer: 3,
      share: null,
      distance: 1,
    });
    const measured = (seed) => {
      const { rows, labels } = normalRows(200, 6, seed, ([a, b]) => 100 * (a - b));
      return { rows, targets: labels };
    };
    const [known, queries] = [measured(1), measured(2)];
    const learned = train(known, { loss: map, C: 100 });
    const { rmse, baseline } = evaluate(learned, { corpus: known, queries });
    const errors = predict(learned, { corpus: known, queries }).predictions.map(
      ({ answer }, at) => (answer - queries.targets[at]) ** 2,
    );
    expect(rmse).toBeCloseTo(Math.sqrt(mean(errors)), 9);
    expect(rmse).toBeLessThan(baseline.rmse / 3);
    expect(
      train({ rows: known.rows, labels: known.targets.map((target) => Math.round(target / 3)) }).warnings.join(),
    ).toContain('look like measurements');
  });
});
