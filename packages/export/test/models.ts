// Every shape of model that a file can hold, with rows to try it on. The integration tests run their files.
import { adapt } from '@mlrank/adapter';
import { contentsOf } from '@mlrank/adapter/internal';
import { euclidean, loadModel, train } from '@mlrank/core';
import { tableFeatures } from '@mlrank/export';
import { readLabelled } from '@mlrank/fixtures';
import { createRandom } from '@mlrank/linalg';
import { expect } from 'vitest';
import { createAdapter } from '../../adapter/src/model/adapter.js';
import { dot, makeSearch } from '../../adapter/test/support.js';
import { customers, normalRows } from '../../core/test/tables.js';

const QUICK = { C: 100, maxPasses: 10 };
const NETWORK = { network: true, maxPasses: 30, batchSize: 64 };
const [wine, newWine] = ['wine-train', 'wine-test'].map(readLabelled);

const once = (make) => {
  let made: unknown;
  return () => (made ??= make());
};

/** The first feature has a mean a million times its spread, and the others are in odd units. */
export function offCentre(count, seed) {
  const { rows, labels } = normalRows(count, 4, seed, ([a, b, c]) => a + b + c > 0);
  return { labels, rows: rows.map(([a, b, c, d]) => [12_345.678 + a / 100, b * 1e9, c * 1e-9, d, 7]) };
}

const onWine = (options) => () => ({ model: train(wine, options), rows: newWine.rows });
const onOffCentre = (options) => () => ({ model: train(offCentre(150, 1), options), rows: offCentre(30, 2).rows });

const onTable = (options) => () => {
  const model = train({ rows: customers(200, 1) }, options);
  const strange = { joined: null, plan: 'new', paperless: null, spend: null, age: null };
  const table = [...customers(30, 2).map((row) => ({ ...row, paperless: row.paperless === 'yes' })), strange];
  return { model, table, rows: tableFeatures(model, { rows: table }).rows };
};

/** Each row of L sums to 0, and every feature has a mean of 50,000 that is not subtracted. */
const undoingTheMean = (similarity) => () => {
  const shifted = ({ rows, labels }) => ({ labels, rows: rows.map((row) => row.map((value) => value + 5e4)) });
  const [known, fresh] = [1, 2].map((seed) => shifted(normalRows(40, 3, seed, ([a, b]) => a > b)));
  const saved = train(known, { ...QUICK, scale: 'none', similarity }).toJSON();
  return {
    model: loadModel({
      ...saved,
      factors: [
        [
          [0.7, -0.6, -0.1],
          [0.3, 0.4, -0.7],
        ],
      ],
    }),
    rows: fresh.rows,
  };
};

/** As `tune` joins them, when that wins. */
const joinedTo = (options) => () => {
  const [linear, { network, settings, version }] = [options, NETWORK].map((each) => train(wine, each).toJSON());
  const model = loadModel({
    ...linear,
    version,
    settings: { ...linear.settings, network: { ...settings.network, share: 0.5 } },
    network: { ...network, gain: 1.7 },
  });
  expect(model.transform(newWine.rows)[0].length).toBeGreaterThan(network.outputs * network.members.length);
  return { model, rows: newWine.rows };
};

export const METRICS = {
  'a full metric': onWine(QUICK),
  'a diagonal metric': onWine({ ...QUICK, diagonal: true }),
  'a short diagonal metric': onWine({ ...QUICK, diagonal: true, dimensions: 3 }),
  'a short cosine metric': onWine({ ...QUICK, similarity: 'cosine', dimensions: 2 }),
  'an unscaled metric': onWine({ ...QUICK, scale: 'none' }),
  'an unscaled cosine metric': () => ({
    model: train(wine, { ...QUICK, scale: 'none', similarity: 'cosine' }),
    rows: [...newWine.rows, newWine.rows[0].map(() => 0)],
  }),
  'a zero metric': onWine({ C: 1e-9, shortlist: false }),
  'the Euclidean metric': () => ({ model: euclidean(wine), rows: newWine.rows }),
  'a metric on large means': onOffCentre(QUICK),
  'a diagonal metric on large means': onOffCentre({ ...QUICK, diagonal: true }),
  'a metric that undoes a large mean': undoingTheMean('distance'),
  'a cosine metric that undoes a large mean': undoingTheMean('cosine'),
  'a metric on a table': onTable(QUICK),
  'an rbf kernel': onOffCentre({ ...QUICK, kernel: 'rbf' }),
  'several kernels': onWine({ ...QUICK, kernel: ['linear', 'rbf', 'polynomial'] }),
  'diagonal kernels': onWine({ ...QUICK, kernel: ['polynomial', 'rbf'], diagonal: true }),
  'precomputed kernels': () => {
    const [known, fresh] = [1, 2].map((seed) => normalRows(30, 4, seed, ([a]) => a > 0));
    const kernelsOf = ({ rows }) => [1, 2].map((power) => rows.map((a) => known.rows.map((b) => dot(a, b) ** power)));
    const [first, second] = kernelsOf(fresh);
    return {
      model: train({ kernels: kernelsOf(known), labels: known.labels }, QUICK),
      rows: first.map((row, at) => [...row, ...second[at]]),
      asInput: (rows) => ({ kernels: [0, 30].map((start) => rows.map((row) => row.slice(start, start + 30))) }),
    };
  },
  'a network': () => ({ model: train(wine, NETWORK), rows: [...newWine.rows, newWine.rows[0].with(1, -1e30)] }),
  'a projected network': onWine({ ...NETWORK, dimensions: 3 }),
  'a network on large means': onOffCentre(NETWORK),
  'a network without ramps': () => {
    const [known, fresh] = [1, 2].map((seed) => normalRows(60, 140, seed, ([a]) => a > 0));
    return { model: train(known, NETWORK), rows: fresh.rows };
  },
  'a network on a table': onTable(NETWORK),
  'a network joined to a metric': joinedTo(QUICK),
  'a network joined to a diagonal metric': joinedTo({ ...QUICK, diagonal: true }),
};

const adapted = (search, options) =>
  once(() => {
    const {
      corpus,
      train: judged,
      test,
    } = makeSearch({ documents: 40, queries: 400, width: 16, quirk: 1, noise: 1.5, ...search });
    return {
      adapter: adapt(judged, options),
      corpus,
      queries: { rows: test.queries.rows.slice(0, 30), ids: test.queries.ids.slice(0, 30) },
    };
  });

const plain = adapted({});

/** Training keeps only the moves that help, and uses axes only beyond 1,024 dimensions. This has every part. */
function withEveryMove() {
  const random = createRandom(1);
  const draw = (rows, columns) => ({
    rows,
    columns,
    data: Float64Array.from({ length: rows * columns }, () => random.normal() / 4),
  });
  const { adapter, ...data } = plain();
  const { placing, ...about } = contentsOf(adapter);
  const shift = () => ({ own: 0.8, constant: draw(1, 16).data, map: draw(6, 16) });
  const whole = {
    inputs: 16,
    features: { axes: draw(6, 16), landmarks: draw(9, 16) },
    queries: { ...placing.queries, shift: { ...shift(), memory: draw(9, 16) } },
    documents: { ...placing.documents, shift: shift() },
    projection: draw(5, 16),
    offsets: { ...placing.offsets, values: draw(placing.offsets.ids.length, 5) },
  };
  return { adapter: createAdapter({ ...about, placing: whole }), ...data };
}

export const ADAPTERS = {
  'an adapter': plain,
  'an adapter that keeps the index': adapted({}, { keepIndex: true }),
  'a short adapter': adapted({}, { dimensions: 6 }),
  'an adapter on a cone': adapted({ cone: 15 }),
  'an adapter on a very narrow cone': adapted({ cone: 5000 }),
  'an adapter with every move': withEveryMove,
};
