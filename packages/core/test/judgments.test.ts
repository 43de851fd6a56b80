import { knownRows, makeFolds, readRankable } from '@mlrank/core/internal';
import { compareRankings } from '@mlrank/evaluation/internal';
import { createRandom, indexRange, toMatrix, toRowSource } from '@mlrank/linalg';
import { map } from '@mlrank/loss-map';
import { packLists, readExclusions } from '@mlrank/relevance';
import { describe, expect, it } from 'vitest';
import { classify, euclidean, evaluate, loadModel, search, train, tune } from '../src/index.js';
import { blobs, meanHinge, scoreByDistance, sum, traceOf } from './support.js';

const named = (set, prefix) => ({ ...set, ids: set.rows.map((_, row) => prefix + row) });
const corpus = named(blobs({ count: 150 }), 'd');
const queries = named(blobs({ count: 21, seed: 5 }), 'q');
const judgments = queries.ids.flatMap((query, q) =>
  corpus.ids.flatMap((item, i) => (queries.labels[q] === corpus.labels[i] ? { query, item, grade: 1 } : [])),
);

describe('pairs to leave out', () => {
  const isLeftOut = (query, item) => (7 * query + item) % 5 < 2;
  const pairsOf = (askers) =>
    askers.ids.flatMap((query, q) => corpus.ids.flatMap((item, i) => (isLeftOut(q, i) ? { query, item } : [])));
  /** The same problem, as lists that do not mention those pairs. */
  function listsOf(askers) {
    const isRanked = (q, i) => !isLeftOut(q, i) && !(askers === corpus && q === i);
    const where = (same) =>
      askers.labels.map((label, q) =>
        [...corpus.ids.keys()].filter((i) => isRanked(q, i) && (corpus.labels[i] === label) === same),
      );
    return { relevant: where(true), irrelevant: where(false) };
  }
  const FORMS = [
    ['labels', { corpus }, corpus],
    ['labelled queries', { corpus, queries }, queries],
    ['judgments', { corpus, queries, judgments }, queries],
  ];

  it.each(FORMS)('are not trained on, with %s', (_, data, askers) => {
    for (const form of [{}, { batchSize: 8, epochs: 4 }, { shortlist: [200, 200] }, { solver: 'cutting-plane' }]) {
      const model = train({ ...data, exclude: pairsOf(askers) }, { loss: map, C: 100, maxPasses: 20, ...form });
      const score = scoreByDistance(model.transform(askers.rows), model.transform(corpus.rows));
      const xi = meanHinge(map, 3, listsOf(askers), score);
      expect(model.diagnostics.objective).toBeCloseTo(traceOf(model.W) + 100 * xi, 8);
    }
  });

  it.each(FORMS)('are not scored, with %s', (_, data, askers) => {
    const model = euclidean(corpus);
    const listed = { rows: askers.rows, ...listsOf(askers) };
    const expected = evaluate(model, data.queries ? { corpus, queries: listed } : { corpus: listed });
    const { auc, map, mrr, ndcg, recall } = evaluate(model, { ...data, exclude: pairsOf(askers) });
    expect(expected).toMatchObject({ auc, map, mrr, ndcg, recall });
  });

  it('are not validated on', () => {
    const exclude = pairsOf(queries);
    const options = { folds: 3, maxPasses: 3, similarity: 'distance' };
    const { baseline } = tune({ corpus, queries, judgments, exclude }, options).tuning;
    const plain = euclidean(corpus, { scale: 'none' });
    expect(baseline).toBeCloseTo(evaluate(plain, { corpus, queries: { ...queries, ...listsOf(queries) } }).map, 12);
  });

  it('are not found, however many a query has', () => {
    const large = named(blobs({ count: 3000 }), 'd');
    const model = euclidean(large, { scale: 'none' });
    const score = scoreByDistance(queries.rows, large.rows);
    const orders = queries.rows.map((_, q) => [...large.rows.keys()].sort((a, b) => score(q, b) - score(q, a)));
    const countOf = (q) => [0, 3, 40, 300, 2998, 3000][q % 6];
    const exclude = orders.flatMap((order, q) =>
      order.slice(0, countOf(q)).map((i) => ({ query: `q${q}`, item: `d${i}` })),
    );
    const found = search(model, { corpus: large, queries, exclude, k: 4 });
    expect(found.map((hits) => hits.map(({ index }) => index))).toEqual(
      orders.map((order, q) => order.slice(countOf(q), countOf(q) + 4)),
    );
  });

  it("are listed once and in order, with the query's own row", () => {
    const known = (ids, rows) => knownRows({ ids }, toRowSource(rows));
    const [items, askers] = [known(['a', 'b', 'c'], [[0], [1], [2]]), known(['b', 'c'], [[1], [7]])];
    const pairs = ['c', 'a', 'c'].map((item) => ({ query: 'b', item }));
    expect(readExclusions(items, askers, pairs).excluded).toEqual(packLists([[0, 1, 2], []]));
  });

  it('do not vote', () => {
    const voters = { rows: [[0], [1], [3]], ids: ['a', 'b', 'c'], labels: ['x', 'y', 'z'] };
    const vote = (...items) =>
      classify(euclidean(voters), { corpus: voters, exclude: items.map((item) => ({ query: 'a', item })), k: 1 });
    expect(vote('b')).toEqual(['z', 'x', 'y']);
    expect(() => vote('b', 'c')).toThrow(/none can vote/);
  });

  it('need ids, and a place beside the corpus', () => {
    const exclude = pairsOf(corpus);
    expect(() => train({ corpus: blobs(), exclude })).toThrow(/joined by id, and the corpus has no ids/);
    expect(() => train({ ...corpus, exclude })).toThrow(/go beside the corpus/);
    expect(() => train(corpus, { exclude })).toThrow(/exclude/);
  });
});

describe('the corpus as its own queries', () => {
  const model = euclidean(corpus);

  it('is scored, searched and trained on as if each row queried the others', () => {
    const { warnings, ...scores } = evaluate(model, { corpus, queries: corpus });
    expect(evaluate(model, { corpus })).toEqual({ ...scores, warnings: [] });
    expect(warnings).toEqual([expect.stringContaining('150 queries have the id and vector')]);
    expect(search(model, { corpus, queries: corpus })).toEqual(search(model, { corpus }));
    const objectiveOf = (data) => train(data, { C: 10, init: model, maxPasses: 1 }).diagnostics.objective;
    expect(objectiveOf({ corpus, queries: corpus })).toBeCloseTo(objectiveOf(corpus), 8);
  });

  it('is classified with each row among the voters', () => {
    expect(classify(model, { corpus, queries: corpus, k: 1 })).toEqual(corpus.labels);
  });
});

describe('folds', () => {
  /** Queries of length 1 around one direction. Query i and query i + `count` are a hair apart. */
  function twinQueries(count, spread) {
    const random = createRandom(4);
    const firsts = Array.from({ length: count }, () => Array.from({ length: 48 }, () => 1 + spread * random.normal()));
    const seconds = firsts.map((row) => row.map((value) => value + 0.05 * spread * random.normal()));
    return [...firsts, ...seconds].map((row) => row.map((value) => value / Math.hypot(...row)));
  }
  function foldsOf(rows, repeats = 1) {
    const data = readRankable({ corpus: { rows: rows.slice(0, 2) }, queries: { rows, relevant: rows.map(() => [0]) } });
    return makeFolds(data, indexRange(0, rows.length), 5, repeats, 0);
  }
  const homesOf = (folds) => new Map(folds.flatMap((fold, at) => Array.from(fold, (query) => [query, at])));

  it.each([
    ['all around', 100],
    ['in a narrow cone', 0.02],
  ])('keep near-identical queries together, and no others, when they lie %s', (_, spread) => {
    const folds = foldsOf(twinQueries(500, spread), 2);
    const [first, second] = [folds.slice(0, 5), folds.slice(5)].map(homesOf);
    for (const homes of [first, second]) {
      expect(homes.size).toBe(1000);
      for (let query = 0; query < 500; query++) expect(homes.get(query + 500)).toBe(homes.get(query));
    }
    expect(folds.map(({ length }) => length)).toEqual(new Array(10).fill(200));
    // Unrelated queries share a fold in both repeats by chance: 1 pair in 25.
    const together = (homes, query) => homes.get(query) === homes.get((query + 1) % 500);
    const twice = [...indexRange(0, 500)].filter((query) => together(first, query) && together(second, query));
    expect(twice.length).toBeLessThan(40);
  });

  it('are all filled even if every query is the same', () => {
    const folds = foldsOf(new Array(23).fill([1, 2, 3]));
    expect(homesOf(folds).size).toBe(23);
    expect(Math.min(...folds.map(({ length }) => length))).toBeGreaterThan(2);
  });

  it('do not tie a row to the match that it must find', () => {
    const rows = twinQueries(200, 100);
    const data = readRankable({ rows, relevant: rows.map((_, row) => [(row + 200) % 400]) });
    const homes = homesOf(makeFolds(data, indexRange(0, 400), 5, 1, 0));
    expect([...indexRange(0, 200)].filter((row) => homes.get(row) !== homes.get(row + 200)).length).toBeGreaterThan(
      140,
    );
  });
});

describe('tune for recall', () => {
  it('validates Recall@k, and saves a model that opens', () => {
    const data = { corpus, queries, judgments };
    const model = tune(data, { for: 'recall', k: 10, folds: 3, maxPasses: 10, similarity: 'distance' });
    const plain = evaluate(euclidean(corpus, { scale: 'none' }), { ...data, k: 10 });
    expect(model.tuning).toMatchObject({ measure: 'recall', baseline: expect.closeTo(plain.recall, 12) });
    expect(loadModel(JSON.stringify(model)).tuning).toEqual(model.tuning);
  });
});

describe('the comparison with the baseline', () => {
  // Items lie at 1 to 5, and the first is relevant. A query at r finds it at the rank 1, 3 or 5 for r = 1, 2.2 or 5.
  const items = toMatrix([[1], [2], [3], [4], [5]]);
  const AT_RANK = { 1: [1], 3: [2.2], 5: [5] };
  function compare(learned, baseline) {
    const [after, before] = [learned, baseline].map((ranks) => toMatrix(ranks.map((rank) => AT_RANK[rank])));
    const data = readRankable({ corpus: { rows: items }, queries: { rows: after, relevant: learned.map(() => [0]) } });
    const placings = {
      learned: { corpus: items, queries: after },
      baseline: () => ({ corpus: items, queries: before }),
    };
    return compareRankings(placings, { ...data, ks: [1, 3] });
  }

  // The quantiles are SciPy's t.ppf(0.975, n − 1).
  it.each([
    [10, 2.262157162798205],
    [15, 2.144786687917804],
    [1000, 1.9623414611334493],
  ])("gives Student's paired interval and the counts for %i queries", (count, quantile) => {
    const cycle = (ranks) => Array.from({ length: count }, (_, query) => ranks[query % 5]);
    const [learned, baseline] = [cycle([1, 1, 5, 3, 1]), cycle([3, 5, 3, 3, 1])];
    const { comparison, perQuery } = compare(learned, baseline);
    expect([...perQuery.learned.mrr]).toEqual(learned.map((rank) => 1 / rank));
    const differences = learned.map((rank, query) => 1 / rank - 1 / baseline[query]);
    const gain = sum(differences) / count;
    const margin = quantile * Math.sqrt(sum(differences.map((each) => (each - gain) ** 2)) / (count - 1) / count);
    expect(comparison.mrr).toEqual({
      gain: expect.closeTo(gain, 12),
      interval: [gain - margin, gain + margin].map((end) => expect.closeTo(end, 10)),
      better: 0.4 * count,
      worse: 0.2 * count,
      equal: 0.4 * count,
    });
    expect(comparison.byK[1].hitRate).toMatchObject({ gain: 0, better: 0.2 * count, worse: 0.2 * count });
  });

  it('claims nothing from one query', () => {
    expect(compare([1], [3]).comparison.mrr).toMatchObject({ interval: [-1, 1], better: 1 });
  });

  it('is part of an evaluation', () => {
    const { map: learned, baseline, comparison } = evaluate(train(corpus, { C: 10 }), { corpus, queries });
    expect(comparison.map.gain).toBeCloseTo(learned - baseline.map, 12);
    expect(comparison.map.interval[0]).toBeGreaterThan(0);
    expect(evaluate(euclidean(corpus), { corpus }).comparison.map).toMatchObject({ interval: [0, 0], equal: 150 });
  });
});
