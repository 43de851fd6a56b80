import { euclidean, evaluate, loadModel, train, tune } from '@mlrank/core';
import { readLabelled } from '@mlrank/fixtures';
import { renderReport } from '@mlrank/report/node';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { customers } from '../../core/test/tables.js';
import { evaluateSample } from '../src/sample-queries.js';
import { AWKWARD, awkwardData, blobs, parse, textsOf } from './helpers.js';

const [corpus, queries] = ['wine-train', 'wine-test'].map(readLabelled);
const fit = (data, options = {}) => train(data, { C: 10, maxPasses: 15, threads: 1, ...options });
const warn = vi.spyOn(console, 'warn');
afterEach(() => expect(warn).not.toHaveBeenCalled());

function open(model, options) {
  const text = renderReport(model, options);
  expect(text).not.toMatch(/NaN|undefined|Infinity|\[object/);
  expect(text.length).toBeLessThan(1e6);
  const page = parse(text);
  const scores = new Map(
    [...page.querySelectorAll('.scores tbody tr')].map((row) => [row.firstChild.textContent, textsOf(row, 'td')]),
  );
  return {
    page,
    scores,
    words: page.querySelector('main').textContent,
    legend: textsOf(page, '.broad [aria-label=Legend] text'),
  };
}

/** Opens the report, and checks that its scores are those of `evaluate`. */
function openScored(model, options) {
  const report = open(model, options);
  const { map, baseline } = evaluate(model, options);
  expect(report.scores.get('MAP').slice(0, 2)).toEqual([baseline.map.toFixed(3), map.toFixed(3)]);
  return report;
}

const idsOf = (set, prefix) => set.rows.map((_, row) => prefix + row);

describe('renderReport', () => {
  it('shows every part, and each cut-off', () => {
    const model = fit(corpus);
    const options = { corpus, queries, k: [1, 7] };
    const { page, scores, legend } = openScored(model, options);
    expect(textsOf(page, 'h2').join()).toBe(
      'Scores,Precision and recall,Query by query,Projections,Feature weights,The metric W,Convergence,Settings',
    );
    expect(scores.get('NDCG@7')[1]).toBe(evaluate(model, options).byK[1].ndcg.toFixed(3));
    expect(legend).toEqual(['class_0', 'class_1', 'class_2']);
    const heaviest = corpus.featureNames[model.featureWeights.indexOf(Math.max(...model.featureWeights))];
    expect(textsOf(page, '[aria-label="Weight of each feature"] text')[0]).toBe(heaviest);
  });

  it.each([
    ['diagonal', { diagonal: true }, 'A diagonal metric on 13 features'],
    ['robust', { lambda: 2 }, 'lambda2'],
    ['one-dimensional', { dimensions: 1 }, 'One direction'],
    ['cosine', { similarity: 'cosine' }, 'similaritycosine'],
    ['stochastic', { batchSize: 16 }, 'batchSize16'],
    ['cutting-plane', { solver: 'cutting-plane' }, 'cutting-plane'],
    ['multiple-kernel', { kernel: ['linear', 'rbf'], landmarks: 20, C: 100 }, '2. rbf'],
    ['zero', { C: 1e-6, maxPasses: 200 }, 'Every distance is 0'],
  ])('reports a saved %s model', (_, options, phrase) => {
    expect(openScored(loadModel(JSON.stringify(fit(corpus, options))), { corpus }).words).toContain(phrase);
  });

  it('reports the Euclidean model of one feature', () => {
    const line = blobs(20, 1, 2);
    expect(openScored(euclidean(line), { corpus: line }).words).toContain('No training passes');
  });

  it('lists the candidates of tuning', () => {
    const small = blobs(30, 2, 2);
    const model = tune(small, { folds: 2, maxPasses: 10, threads: 1 });
    const names = textsOf(openScored(model, { corpus: small }).page, '.tuning tbody th');
    expect(names.toSorted()).toEqual(model.tuning.candidates.map(({ name }) => name).sort());
  });

  it('reports precomputed kernels', () => {
    const all = blobs(45, 3, 3);
    const part = (start, end) => ({
      labels: all.labels.slice(start, end),
      kernels: [1, 2].map((power) =>
        all.rows.slice(start, end).map((a) => all.rows.slice(0, 30).map((b) => (a[0] * b[0] + a[1] * b[1]) ** power)),
      ),
    });
    const { words } = openScored(fit(part(0, 30)), { corpus: part(0, 30), queries: part(30, 45) });
    expect(words).toContain('Kernel shares');
  });

  it('reports retrieval with judgments and no labels', () => {
    const data = {
      corpus: { rows: corpus.rows, ids: idsOf(corpus, 'd') },
      queries: { rows: queries.rows, ids: idsOf(queries, 'q') },
      judgments: [0, 1, 2, 999].map((at) => ({ query: `q${at % 3}`, item: `d${at}`, grade: 1 + (at % 2) })),
    };
    const { legend, words } = openScored(fit(corpus), data);
    expect(legend).toEqual(['corpus', 'queries']);
    expect(words).toContain('Means over 3 queries');
    expect(words).toContain('"d999"');
  });

  it('reports relevance lists, and several labels for each row', () => {
    const { rows, labels } = blobs(12, 2, 2);
    const model = euclidean({ rows });
    expect(openScored(model, { corpus: { rows, relevant: rows.map((_, row) => [(row + 2) % 12]) } }).legend).toEqual([
      'corpus',
    ]);
    const lists = labels.map((label, row) => (row === 0 ? [] : label ? ['b', 'a'] : ['c']));
    expect(openScored(model, { corpus: { rows, labels: lists } }).legend).toEqual(['a, b', 'c', 'no label']);
  });

  it('names only the most common of many classes', () => {
    const many = blobs(200, 2, 100);
    expect(open(euclidean(many), { corpus: many }).legend.slice(9)).toEqual(['9', '90 others']);
  });

  it("keeps users' text as text", () => {
    const data = awkwardData();
    const { page, legend } = open(fit(data), { corpus: data });
    expect(page.querySelectorAll('script, b[a]')).toHaveLength(0);
    expect(legend).toEqual(expect.arrayContaining(AWKWARD.slice(0, 3)));
    expect(textsOf(page, '[aria-label="Heat map of W"] text')).toEqual(expect.arrayContaining(AWKWARD.slice(0, 3)));
  });

  it('names a mistake in its arguments', () => {
    const model = euclidean(corpus);
    expect(() => renderReport(model.toJSON(), { corpus })).toThrow('model must be a model from train');
    expect(() => renderReport(model, { corpus, K: 3 })).toThrow('Did you mean k?');
    expect(() => renderReport(model, {})).toThrow('corpus must be an object');
    expect(() => renderReport(model, { corpus: blobs(9, 2, 3) })).toThrow('trained on 13');
  });
});

describe('a sample of the queries', () => {
  // Rows on a line, each with its twin as the one relevant item: any slip in the indices lowers MAP from 1.
  const rows = Array.from({ length: 10_400 }, (_, row) => [10 * (row >> 1) + (row % 2)]);
  const ids = rows.map((_, row) => `r${row}`);
  const labels = rows.map((_, row) => row >> 1);
  const twins = ids.map((query, row) => ({ query, item: ids[row ^ 1], grade: 1 }));
  const strays = ['x', 'y'].map((item, row) => ({ query: ids[row], item, grade: 1 }));

  it.each([
    ['lists', { corpus: { rows, relevant: rows.map((_, row) => [row ^ 1]) } }, []],
    [
      'judgments',
      { corpus: { rows, ids }, judgments: [...twins, ...strays] },
      [expect.stringContaining('2 judged item ids')],
    ],
    ['labels', { corpus: { rows, labels }, queries: { rows, labels } }, []],
  ])('keeps its %s', (_, options, warnings) => {
    expect(evaluateSample(euclidean({ rows }), options)).toMatchObject({ map: 1, queries: 1000, skipped: 0, warnings });
  });
});

it('shows a network on a mixed table without the facts of a matrix, and its rows by their labels', () => {
  const rows = customers(80, 1);
  const model = train({ rows }, { network: true, maxPasses: 20, threads: 1 });
  const data = { rows, labels: rows.map(({ label }) => label), texts: rows.map(({ plan }) => plan) };
  const { page, words } = open(model, { corpus: data });
  expect(textsOf(page, 'h2').slice(-4)).toEqual(['Feature weights', 'Validation', 'Convergence', 'Settings']);
  expect(words).toMatch(/Categories: "plan".*Round.*Steps20.*network members5/s);
  expect(words).not.toMatch(/Slack|Lower bound|regularizer|epsilon|Weak candidates/);
  const names = textsOf(page, '.queries tbody th');
  const numbers = names.map((name) => Number(name.match(/\d+/)));
  expect(names.length).toBeGreaterThan(0);
  expect(names).toEqual(numbers.map((number) => `Row ${number}Label: ${rows[number - 1].label}`));
});
