import { createRandom } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { describe, expect, it } from 'vitest';
import { evaluate, train } from '../src/index.js';
import { blobs, listsFromLabels, meanHinge, scoreByDistance, traceOf } from './support.js';

const { rows, labels } = blobs();
const options = { loss: map, C: 100 };
const lists = listsFromLabels(labels);

function expectTrueObjective(model, judged, queryRows = rows, corpusRows = rows) {
  const xi = meanHinge(map, 3, judged, scoreByDistance(model.transform(queryRows), model.transform(corpusRows)));
  expect(model.diagnostics.objective).toBeCloseTo(traceOf(model.W) + 100 * xi, 8);
}

describe('relevance', () => {
  it('gives the same objective and scores from labels and from their lists', () => {
    const model = train({ rows, labels }, options);
    for (const given of [lists, { relevant: lists.relevant }, { labels: labels.map((label) => [label]) }]) {
      expect(train({ rows, ...given }, options).diagnostics.objective).toBeCloseTo(model.diagnostics.objective, 1);
      expect(evaluate(model, { corpus: { rows, ...given } }).map).toBe(
        evaluate(model, { corpus: { rows, labels } }).map,
      );
    }
  });

  it('counts rows that share any label as relevant', () => {
    const sets = labels.map((label, i) => (i % 7 === 0 ? [label, (label + 1) % 3] : i === 1 ? [] : [label]));
    const where = (shares) =>
      sets.map((own, query) =>
        [...sets.keys()].filter((item) => item !== query && own.some((label) => sets[item].includes(label)) === shares),
      );
    expectTrueObjective(train({ rows, labels: sets }, options), { relevant: where(true), irrelevant: where(false) });
  });

  it.each([undefined, 64])('trains on thousands of triplets, with batch size %s', (batchSize) => {
    const many = blobs({ count: 3000, features: 12 });
    const random = createRandom(2);
    const other = (query, shift) => [(query + shift + 3 * (1 + random.integer(900))) % 3000];
    const triplets = {
      relevant: many.labels.map((_, query) => other(query, 0)),
      irrelevant: many.labels.map((_, query) => other(query, 1)),
    };
    const model = train({ rows: many.rows, ...triplets }, { ...options, batchSize, dimensions: 3 });
    expectTrueObjective(model, triplets, many.rows, many.rows);
    const scores = evaluate(model, { corpus: { rows: many.rows, ...triplets } });
    expect(scores.auc).toBeGreaterThan(scores.baseline.auc + 0.1);
  });

  describe('with separate queries', () => {
    const asking = blobs({ count: 21, seed: 5 });
    const where = (same) =>
      asking.labels.map((label) => [...labels.keys()].filter((item) => (labels[item] === label) === same));
    const judged = { relevant: where(true), irrelevant: where(false) };
    const corpus = { rows, ids: rows.map((_, i) => `d${i}`) };
    const queries = { rows: asking.rows, ids: asking.rows.map((_, i) => `q${i}`) };
    const judgments = judged.relevant.flatMap((items, query) =>
      items.map((item) => ({ query: `q${query}`, item: `d${item}`, grade: 1 })),
    );

    it.each([
      ['labels', { corpus: { rows, labels }, queries: asking }],
      ['lists', { corpus, queries: { ...queries, ...judged } }],
      ['judgments', { corpus, queries, judgments }],
    ])('trains from %s', (_, data) => {
      for (const form of [{}, { dimensions: 1 }, { batchSize: 8 }]) {
        expectTrueObjective(train(data, { ...options, ...form }), judged, asking.rows);
      }
    });

    it('counts and names ids that match nothing, and scores only judged queries', () => {
      const stray = [
        ...judgments.slice(0, 40),
        { query: 'q0', item: 'lost', grade: 1 },
        { query: 'q5', item: 'd0', grade: 0 },
      ];
      const model = train({ corpus, queries, judgments: stray }, options);
      expect(model.settings.scale).toBe('none');
      expect(model.warnings[0]).toMatch(/1 judged item id matches no row.*"lost"/);
      expect(evaluate(model, { corpus, queries, judgments: stray })).toMatchObject({ queries: 2, skipped: 1 });
    });

    it('refuses judgments that match nothing, or leave nothing irrelevant', () => {
      const attempt = (changes) => () => train({ corpus, queries, judgments, ...changes });
      expect(attempt({ judgments: [{ query: '0', item: '0', grade: 1 }] })).toThrow(/ids such as "q0"/);
      expect(attempt({ unjudged: 'ignore' })).toThrow(/none is marked irrelevant/);
      expect(attempt({ corpus: { rows, ids: rows.map(() => 'same') } })).toThrow(/Two rows .* "same"/);
    });
  });

  it('names the query with a bad list', () => {
    const attempt = (list) => () => train({ rows, ...lists, relevant: lists.relevant.with(7, list) });
    expect(attempt([60])).toThrow(/Query 7 lists 60 as relevant, but items are numbered 0 to 59/);
    expect(attempt([1.5])).toThrow(/Query 7 lists 1.5/);
    expect(attempt([0])).toThrow(/Query 7 lists item 0 as both relevant and irrelevant/);
  });

  it('with shortlists longer than the lists, reaches the optimum of the full lists', () => {
    const model = train({ rows, labels }, { ...options, shortlist: [100, 100] });
    expectTrueObjective(model, lists);
    expect(model.diagnostics.objective).toBeLessThan(train({ rows, labels }, options).diagnostics.objective + 0.1);
  });
});
