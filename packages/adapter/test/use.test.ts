import { readFileSync } from 'node:fs';
import { adapt, evaluateAdapter, searchAdapter } from '@mlrank/adapter';
import { loadAdapter } from '@mlrank/adapter/model';
import { describe, expect, it } from 'vitest';
import { adaptedScore, dot, expectClose, makeSearch, plainScore, unit } from './support.js';

const { corpus, train, test } = makeSearch({ documents: 40, queries: 400, width: 16, quirk: 1, noise: 1.5 });
const adapter = adapt(train);
const whole = adapter.transformDocuments(corpus);
const readFrozen = (name) => readFileSync(new URL(`frozen/${name}.json`, import.meta.url), 'utf8');

describe('named columns', () => {
  const featureNames = corpus.rows[0].map((_, j) => `x${j}`);
  const named = (side) => ({ ...side, featureNames });
  const reversed = (side) => ({
    ...side,
    rows: side.rows.map((row) => row.toReversed()),
    featureNames: featureNames.toReversed(),
  });
  const byName = adapt({ ...train, corpus: named(corpus), queries: reversed(train.queries) });
  const [inOrder, reordered] = [named, reversed].map((form) => ({ corpus: form(corpus), queries: form(test.queries) }));

  it('may be in any order', () => {
    expect(byName.validation).toEqual(adapter.validation);
    expect(byName.transformQueries(reordered.queries)).toEqual(adapter.transformQueries(test.queries.rows));
    expect(byName.transformDocuments(reordered.corpus)).toEqual(whole);
    expect(searchAdapter(byName, reordered)).toEqual(searchAdapter(byName, inOrder));
    expect(evaluateAdapter(byName, { ...test, ...reordered })).toEqual(
      evaluateAdapter(byName, { ...test, ...inOrder }),
    );
  });

  it('must be there to rank, and are otherwise moved in order, as by a metric', () => {
    const renamed = { ...corpus, featureNames: featureNames.with(2, 'other') };
    expect(() => searchAdapter(byName, { corpus: renamed })).toThrow(/needs "x2".*of the corpus/);
    expect(() => adapt({ ...train, corpus: renamed, queries: named(train.queries) })).toThrow(/"other".*the queries/);
    const overNamed = { ...corpus, featureNames: ['id', ...featureNames] };
    expect(() => searchAdapter(byName, { corpus: overNamed })).toThrow(/each of the 16 features, but it has 17/);
    expect(byName.transformDocuments(renamed)).toEqual(whole);
  });
});

describe('a changing corpus', () => {
  const mapsAlone = (rows) => adapter.transformDocuments({ rows }).vectors;

  it('finds offsets by id, in any order', () => {
    const { vectors, ...counts } = adapter.transformDocuments({
      rows: corpus.rows.toReversed(),
      ids: corpus.ids.toReversed(),
    });
    expectClose(vectors.toReversed(), whole.vectors);
    expect(counts).toEqual({ withOffset: 40, changed: 0, withoutOffset: 0, warnings: [] });
  });

  it('gives new and changed documents the maps alone', () => {
    const edited = corpus.rows[1].map((value, j) => value + (j % 2 ? 0.02 : -0.02));
    const rows = [corpus.rows[0], edited, corpus.rows[3], corpus.rows[4]];
    const { vectors, ...counts } = adapter.transformDocuments({ rows, ids: ['new', 'd1', 'd2', 'd4'] });
    expectClose(vectors, [...mapsAlone(rows.slice(0, 3)), whole.vectors[4]]);
    expect(dot(vectors[0], whole.vectors[0])).toBeLessThan(0.99);
    expect(counts).toEqual({
      withOffset: 1,
      changed: 2,
      withoutOffset: 1,
      warnings: [expect.stringContaining('2 documents have changed')],
    });
  });

  it('takes a rounded or rescaled vector for the same', () => {
    for (const factor of [1, 7, 1e-200, 1e200]) {
      const rows = corpus.rows.map((row) => row.map((value) => factor * Number(value.toFixed(3))));
      const { withOffset, vectors } = adapter.transformDocuments({ ...corpus, rows });
      expect(withOffset).toBe(40);
      expectClose(vectors, whole.vectors, 2);
    }
  });

  it('says that there are no offsets without ids', () => {
    expect(adapter.transformDocuments({ rows: corpus.rows })).toMatchObject({
      withOffset: 0,
      warnings: [expect.stringContaining('no ids')],
    });
  });

  it('leaves a zero vector so, and takes an empty list', () => {
    const zero = new Array(16).fill(0);
    expectClose([adapter.transformQueries([zero]), mapsAlone([zero])], [zero, zero]);
    expect([adapter.transformQueries([]), mapsAlone([])]).toEqual([[], []]);
  });

  it('refuses what it would misread', () => {
    expect(() => adapter.transformQueries([[1, 2]])).toThrow(/has 2 numbers, but the adapter was trained on 16/);
    expect(() => adapter.transformQueries([new Array(16).fill(Number.NaN)])).toThrow(/not a finite number/);
    expect(() => adapter.transformDocuments(corpus.rows)).toThrow(/takes \{ rows, ids \}/);
    expect(() => adapter.transformDocuments({ ...corpus, ids: ['d0'] })).toThrow(/40 documents need as many ids/);
    expect(() => evaluateAdapter({}, test)).toThrow(/adapt or loadAdapter/);
  });
});

describe('scores and search', () => {
  it('agree with dot products of the moved vectors', () => {
    const { ndcg, baseline, comparison } = evaluateAdapter(adapter, test);
    expectClose([ndcg, baseline.ndcg], [adaptedScore(adapter, test), plainScore(test)]);
    expect(comparison.byK[0].ndcg.better).toBeGreaterThan(comparison.byK[0].ndcg.worse);
    const found = searchAdapter(adapter, { corpus, queries: test.queries, k: 3 });
    adapter.transformQueries(test.queries.rows).forEach((query, at) => {
      const best = whole.vectors.map((row, index) => [dot(query, row), index]).sort(([a], [b]) => b - a);
      expectClose(
        found[at].map(({ score, index }) => [score, index]),
        best.slice(0, 3),
      );
    });
  });

  it('never find a query itself, or a pair that is left out', () => {
    for (const queries of [undefined, corpus]) {
      const found = searchAdapter(adapter, { corpus, queries, k: 40, exclude: [{ query: 'd0', item: 'd5' }] });
      const missing = (row) => corpus.ids.filter((_, item) => !found[row].some(({ index }) => index === item));
      expect([missing(0), missing(7)]).toEqual([['d0', 'd5'], ['d7']]);
    }
  });
});

/** The formula of the manual. */
function applyExported({ matrix, bias, ids, offsets, center, landmarks, memory, sharpness }, row, id) {
  const u = unit(row);
  const likeness = landmarks?.map((landmark) =>
    Math.exp(sharpness * (dot(unit(u.map((x, j) => x - center[j])), landmark) - 1)),
  );
  const remembered = (i) =>
    likeness
      ? dot(
          likeness,
          memory.map((each) => each[i]),
        )
      : 0;
  return unit(matrix.map((own, i) => dot(own, u) + bias[i] + (offsets?.[ids.indexOf(id)]?.[i] ?? 0) + remembered(i)));
}

it.each([{}, { keepIndex: true }, { dimensions: 6 }])('exports what it computes (%o)', (options) => {
  const own = adapt(train, options);
  const [ofQueries, ofDocuments] = ['queries', 'documents'].map(own.export);
  expectClose(
    test.queries.rows.map((row) => applyExported(ofQueries, row)),
    own.transformQueries(test.queries.rows),
  );
  expectClose(
    corpus.rows.map((row, at) => applyExported(ofDocuments, row, corpus.ids[at])),
    own.transformDocuments(corpus).vectors,
  );
});

describe('the file', () => {
  const saved = JSON.stringify(adapter);

  it('opens as the same adapter', () => {
    const opened = loadAdapter(saved);
    expect(opened.transformDocuments(corpus)).toEqual(whole);
    expect(opened.transformQueries(test.queries.rows)).toEqual(adapter.transformQueries(test.queries.rows));
    expect([opened.validation, opened.moves, JSON.stringify(opened)]).toEqual([
      adapter.validation,
      adapter.moves,
      saved,
    ]);
  });

  it.each([
    [(file) => (file.version = 2), /Update mlrank/],
    [(file) => (file.kind = 'metric'), /kind "metric"/],
    [(file) => (file.queries.map.integers = file.queries.map.integers.slice(4)), /queries\.map\.integers/],
    [(file) => (file.queries.map.integers = '?'), /queries\.map\.integers/],
    [(file) => file.offsets.ids.pop(), /offsets\.fingerprints\.scales/],
    [(file) => (file.documents = null), /documents must be/],
    [(file) => (file.documents.scale = 0), /documents\.scale/],
    [(file) => (file.validation.gain = null), /validation\.gain/],
  ])('is refused when damaged (%#)', (damage, message) => {
    const file = JSON.parse(saved);
    damage(file);
    expect(() => loadAdapter(file)).toThrow(message);
  });

  it.each(Object.entries(JSON.parse(readFrozen('expected'))))(
    'opens %s',
    (name, { given, queries, documents, gain }) => {
      const frozen = loadAdapter(readFrozen(name));
      expectClose(frozen.transformQueries(given.rows), queries);
      expectClose(frozen.transformDocuments(given).vectors, documents);
      expect(frozen.validation.gain).toBe(gain);
    },
  );
});
