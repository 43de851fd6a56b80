import { adapt, adaptAsync, evaluateAdapter } from '@mlrank/adapter';
import { createRandom } from '@mlrank/linalg';
import { describe, expect, it } from 'vitest';
import { adaptedScore, dot, expectClose, makeSearch, ndcgOf, plainScore } from './support.js';

const twisted = makeSearch();
// With more documents than the memory has landmarks, no move of the queries can learn them all.
const quirky = makeSearch({ documents: 600, queries: 3000, width: 12, twist: 0, quirk: 1, noise: 0.2 });
const largestMove = ({ moves }) => moves.reduce((most, move) => (move.gain > most.gain ? move : most)).name;

describe('what it learns', () => {
  it('undoes a linear difference between queries and documents, and foretells the gain', () => {
    const adapter = adapt(twisted.train);
    const { validation, moves, warnings } = adapter;
    const [plain, adapted] = [plainScore(twisted.test), adaptedScore(adapter, twisted.test)];
    expect(plain).toBeLessThan(0.5);
    expect(adapted).toBeGreaterThan(0.95);
    expect(validation.queries).toBe(300);
    expect(validation.baseline).toBeCloseTo(plainScore(twisted.train), 6);
    expect(Math.abs(validation.score - adapted)).toBeLessThan(0.03);
    expect(largestMove(adapter)).toBe('query-map');
    expect(moves.reduce((sum, { gain }) => sum + gain, 0)).toBeCloseTo(validation.gain, 9);
    expect(warnings).toEqual([]);
  });

  it('learns as much from an encoder whose vectors lie in a narrow cone', () => {
    const { train, test } = makeSearch({ cone: 5 });
    expect(Math.min(...train.queries.rows.map((row) => dot(row, train.corpus.rows[0])))).toBeGreaterThan(0.8);
    for (const keepIndex of [false, true])
      expect(adaptedScore(adapt(train, { keepIndex }), test)).toBeGreaterThan(0.93);
  });

  it('gives offsets where no map would do, and none when told not to or without ids', () => {
    const adapter = adapt(quirky.train);
    const mapped = adapt(quirky.train, { offsets: false });
    expect(largestMove(adapter)).toMatch(/offsets/);
    expect(adaptedScore(adapter, quirky.test)).toBeGreaterThan(adaptedScore(mapped, quirky.test) + 0.1);
    expect([mapped.offsetCount, mapped.warnings.join()]).toEqual([0, expect.not.stringContaining('no ids')]);

    const relevant = quirky.train.judgments.map(({ item }) => [Number(item.slice(1))]);
    const nameless = adapt({
      corpus: { rows: quirky.corpus.rows },
      queries: { rows: quirky.train.queries.rows, relevant },
    });
    expect(nameless.offsetCount).toBe(0);
    expect(nameless.warnings).toContainEqual(expect.stringContaining('no ids'));
  });

  it('keeps the index, and scores what the default run said that it would', () => {
    const adapter = adapt(twisted.train, { keepIndex: true });
    expect(adapter.movesDocuments).toBe(false);
    expect(adapter.transformDocuments(twisted.corpus).vectors).toEqual(twisted.corpus.rows);
    expect(
      ndcgOf(adapter.transformQueries(twisted.test.queries.rows), twisted.corpus.rows, twisted.test),
    ).toBeGreaterThan(0.95);
    expect(adapt(twisted.train).validation.keepIndex.score).toBeCloseTo(adapter.validation.score, 9);
  });

  it('shortens the vectors, and says what that costs', () => {
    const adapter = adapt(twisted.train, { dimensions: 6 });
    const { score, fullLength } = adapter.validation;
    expect(adapter.transformQueries(twisted.test.queries.rows)[0]).toHaveLength(6);
    expect(fullLength.score).toBeCloseTo(adapt(twisted.train).validation.score, 9);
    expect(score).toBeLessThan(fullLength.score - 0.02);
    expect(Math.abs(score - adaptedScore(adapter, twisted.test))).toBeLessThan(0.06);
  });

  it('puts the higher grade first', () => {
    // Each query has two answers. Plain cosine prefers the one with the lower grade.
    const random = createRandom(3);
    const draw = (size) => Array.from({ length: 16 }, () => size * random.normal());
    const topics = Array.from({ length: 250 }, () => draw(1));
    const near = (topic, size, mark) => [...draw(size).map((value, j) => value + topic[j]), mark];
    const rows = topics.flatMap((topic) => [near(topic, 0.1, -0.5), near(topic, 0.3, 0.5)]);
    const corpus = { rows, ids: rows.map((_, at) => at) };
    const queries = { rows: topics.map((topic) => near(topic, 0.1, 0)), ids: topics.map((_, at) => `q${at}`) };
    const judged = (high) => rows.map((_, item) => ({ query: `q${item >> 1}`, item, grade: item % 2 ? high : 1 }));
    const scoreAfter = (high) =>
      evaluateAdapter(adapt({ corpus, queries, judgments: judged(high).slice(0, 300) }), {
        corpus,
        queries,
        judgments: judged(3).slice(300),
      }).ndcg;
    expect(scoreAfter(1)).toBeLessThan(0.9);
    expect(scoreAfter(3)).toBeGreaterThan(0.97);
  });

  it('maps long vectors from their principal axes', () => {
    const random = createRandom(5);
    const basis = Array.from({ length: 1100 }, () => Array.from({ length: 24 }, () => random.normal()));
    const widen = (set) => ({ ...set, rows: set.rows.map((row) => basis.map((axis) => dot(axis, row))) });
    const small = makeSearch({ documents: 60, queries: 100 });
    const [train, test] = [small.train, small.test].map((part) => ({
      ...part,
      corpus: widen(part.corpus),
      queries: widen(part.queries),
    }));
    const adapter = adapt(train, { keepIndex: true });
    expect(adaptedScore(adapter, test)).toBeGreaterThan(plainScore(test) + 0.3);
    expect(JSON.stringify(adapter).length).toBeLessThan(2 * 1100 ** 2);
  });

  it('trains on part of a large corpus, and its file does not grow with the rest', () => {
    const sizes = [20_000, 40_000].map((documents) => {
      const { train, test } = makeSearch({ documents, queries: 60, width: 12, noise: 0.1 });
      const adapter = adapt(train);
      expect(adapter.validation.baseline).toBeCloseTo(plainScore(train), 6);
      const { ndcg, baseline } = evaluateAdapter(adapter, test);
      expect(ndcg).toBeGreaterThan(baseline.ndcg + 0.1);
      return JSON.stringify(adapter).length;
    });
    expect(Math.max(...sizes)).toBeLessThan(60 * 101 * 100);
  });
});

describe('with too little evidence', () => {
  it.each([1, 2, 3])('finds no gain in judgments that are noise (seed %i)', (seed) => {
    const { train } = makeSearch({ twist: 0, queries: 80, seed });
    const items = createRandom(seed).shuffle(train.judgments.map(({ item }) => item));
    const adapter = adapt({
      ...train,
      judgments: train.judgments.map((judgment, at) => ({ ...judgment, item: items[at] })),
    });
    expect(adapter.warnings.join()).toMatch(/No move beat plain cosine|may be chance/);
  });

  it('moves nothing where plain cosine is already right', () => {
    const { train } = makeSearch({ twist: 0, noise: 0.01 });
    const adapter = adapt(train);
    expect([adapter.moves, adapter.movesDocuments, adapter.validation.gain]).toEqual([[], false, 0]);
    expectClose(adapter.transformQueries(train.queries.rows), train.queries.rows);
    expect(adapter.warnings).toEqual([expect.stringContaining('moves nothing')]);
  });

  it.each([2, 9])('moves nothing with %i queries', (queries) => {
    const adapter = adapt(makeSearch({ queries }).train);
    expect(adapter.moves).toEqual([]);
    expect(adapter.warnings).toEqual([expect.stringContaining('too few')]);
  });

  it('asks more of a few queries, but still takes what they show beyond doubt', () => {
    const isLearned = (options) =>
      adapt(makeSearch({ queries: 45, ...options }).train).moves.some(({ name }) => name !== 'whitening');
    expect([isLearned({ twist: 0.25, noise: 0.8 }), isLearned({ width: 8, noise: 0.1 })]).toEqual([false, true]);
  });

  it('is not fooled by copies of a query', () => {
    const { train } = makeSearch({ documents: 400, queries: 60, twist: 0, quirk: 1.5 });
    const copies = [0, 1, 2, 3];
    const queries = {
      rows: copies.flatMap((copy) => train.queries.rows.map((row) => row.map((value) => value + 1e-3 * copy))),
      ids: copies.flatMap((copy) => train.queries.ids.map((id) => `${id}-${copy}`)),
    };
    const judgments = copies.flatMap((copy) =>
      train.judgments.map((each) => ({ ...each, query: `${each.query}-${copy}` })),
    );
    expect(adapt({ ...train, queries, judgments }).validation.gain).toBeLessThan(0.1);
  });

  it('is not fooled by a match that is judged both ways', () => {
    const { corpus } = makeSearch({ documents: 200, width: 64 });
    const judgments = corpus.ids.map((query, at) => ({ query, item: corpus.ids[at ^ 1], grade: 1 }));
    expect(adapt({ corpus, judgments }).validation.score).toBeLessThan(0.06);
  });

  it('reports apart the queries whose answers were never judged', () => {
    const { train } = makeSearch({ documents: 200, queries: 200, width: 12, twist: 0, quirk: 1, noise: 0.2 });
    const { unseen, gain } = adapt(train).validation;
    const alone = train.judgments.filter(
      ({ item }) => train.judgments.filter((other) => other.item === item).length === 1,
    );
    expect(unseen.queries).toBeGreaterThanOrEqual(alone.length);
    expect(unseen.queries).toBeLessThan(train.judgments.length - alone.length);
    expect(unseen.gain).toBeLessThan(gain - 0.1);
  });
});

describe('the call', () => {
  it('gives one adapter for a seed, on any number of threads and in slices', async () => {
    const { train } = makeSearch({ documents: 500, queries: 400, width: 64, noise: 2 });
    const fractions = [];
    const sliced = await adaptAsync(train, { threads: 2, onProgress: ({ fraction }) => fractions.push(fraction) });
    expect(JSON.stringify(sliced)).toBe(JSON.stringify(adapt(train, { threads: 1 })));
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    expect(adapt(train, { seed: 1 }).validation.score).not.toBe(sliced.validation.score);
  });

  it('stops when its signal aborts', async () => {
    const controller = new AbortController();
    const onProgress = () => controller.abort(new Error('enough'));
    await expect(adaptAsync(twisted.train, { signal: controller.signal, onProgress })).rejects.toThrow('enough');
  });

  it('trains with a loss of the user', () => {
    let calls = 0;
    const loss = { name: 'mine', gain: (_i, rank) => (++calls && rank <= 3 ? 1 / rank : 0) };
    const adapter = adapt(twisted.train, { loss, threads: 1 });
    expect([adapter.settings.loss, calls > 0]).toEqual(['mine', true]);
    expect(adaptedScore(adapter, twisted.test)).toBeGreaterThan(0.9);
  });

  it.each([
    ['map', 'map'],
    ['mrr', 'mrr'],
    ['prec@k', 'precAtK'],
    ['recall', 'recall'],
    ['auc', 'auc'],
  ])('validates for %s', (measure, field) => {
    const { train } = makeSearch({ queries: 60 });
    const adapter = adapt(train, { for: measure, k: 3 });
    expect(adapter.validation.baseline).toBeCloseTo(evaluateAdapter(adapter, train).baseline[field], 6);
    expect(adapter.validation.gain).toBeGreaterThan(0.05);
  });

  const { train } = twisted;
  const same = { ...train.corpus, rows: train.corpus.rows.map(() => train.corpus.rows[0]) };
  it.each([
    [
      { corpus: { rows: train.corpus.rows, labels: train.corpus.rows.map((_, at) => at % 3) } },
      {},
      /class labels.*use tune/,
    ],
    [{ ...train, judgments: train.judgments.slice(0, 1) }, {}, /Only one query/],
    [{ ...train, corpus: same }, {}, /point the same way/],
    [{ ...train, keepIndex: true }, {}, /keepIndex is an option/],
    [train, { keepIndex: true, dimensions: 4 }, /new index/],
    [train, { dimensions: 25 }, /dimensions must be .* at most 24/],
    [train, { keepindex: true }, /Did you mean keepIndex/],
    [train, { for: 'knn' }, /for must be one of/],
  ])('refuses what it cannot do (%#)', (data, options, message) => {
    expect(() => adapt(data, options)).toThrow(message);
  });
});
