import { readLabelled } from '@mlrank/fixtures';
import { createRandom } from '@mlrank/linalg';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { nearestNeighbors, scoreRankings } from '../src/index.js';

const line = (...positions) => positions.map((position) => [position]);
const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
const squared = (a, b) => a.reduce((sum, value, j) => sum + (value - b[j]) ** 2, 0);

describe('scoreRankings', () => {
  it('matches a ranking worked by hand: x R R x R', () => {
    const corpus = { rows: line(1, 2, 3, 4, 5), labels: [...'baaba'] };
    const scores = scoreRankings({ corpus, queries: { rows: line(0), labels: ['a'] }, k: [1, 3, 5] });
    expect(scores.auc).toBeCloseTo(2 / 6, 12);
    expect(scores.map).toBeCloseTo((1 / 2 + 2 / 3 + 3 / 5) / 3, 12);
    expect(scores).toMatchObject({
      mrr: 0.5,
      knn: 1,
      knnK: 3,
      precAtK: 2 / 3,
      precAtKK: 3,
      ndcgK: 5,
      queries: 1,
      skipped: 0,
    });
    expect(scores.byK[1].ndcg).toBeCloseTo((1 / Math.log2(3) + 1 / 2) / (1 + 1 / Math.log2(3) + 1 / 2), 12);
    expect([scores.precisionByRecall[0], scores.precisionByRecall[13], scores.precisionByRecall[14]]).toEqual([
      2 / 3,
      2 / 3,
      3 / 5,
    ]);
  });

  it('weighs NDCG by grade, as trec_eval does', () => {
    const judgments = [1, 0, 3].map((grade, item) => ({ query: 'q', item, grade }));
    const corpus = { rows: line(1, 2, 3, 4), ids: [0, 1, 2, 3] };
    const { ndcg } = scoreRankings({ corpus, queries: { rows: line(0), ids: ['q'] }, judgments });
    expect(ndcg).toBeCloseTo((1 + 3 / 2) / (3 + 1 / Math.log2(3)), 12);
  });

  it('keeps corpus order at equal distances, whatever is relevant', () => {
    const score = (labels) =>
      scoreRankings({ corpus: { rows: line(1, -1), labels }, queries: { rows: line(0), labels: ['a'] } }).mrr;
    expect([score(['a', 'b']), score(['b', 'a'])]).toEqual([1, 0.5]);
    const listed = { rows: line(0), relevant: [[1]], irrelevant: [[0]] };
    expect(scoreRankings({ corpus: { rows: line(1, -1, 0) }, queries: listed }).mrr).toBe(0.5);
  });

  it('gives a tied vote to the class with the nearest neighbour', () => {
    const corpus = { rows: line(1, 2, 3, 4, 5), labels: [...'cabba'] };
    expect(scoreRankings({ corpus, queries: { rows: line(0, 9), labels: ['a', 'a'] }, k: 5 }).knn).toBe(1);
  });

  it('equals plain definitions on random rows with ties and duplicates, leaving each row out by index', () => {
    const row = fc.record({
      x: fc.array(fc.integer({ min: 0, max: 3 }), { minLength: 2, maxLength: 2 }),
      label: fc.constantFrom('a', 'b', 'c'),
    });
    fc.assert(
      fc.property(
        fc.array(row, { minLength: 4, maxLength: 70, size: 'max' }),
        fc.integer({ min: 1, max: 8 }),
        (examples, k) => {
          const rankings = examples
            .map((query, q) =>
              examples
                .filter((_, item) => item !== q)
                .sort((a, b) => squared(a.x, query.x) - squared(b.x, query.x))
                .map(({ label }) => label === query.label),
            )
            .filter((hits) => hits.includes(true) && hits.includes(false));
          fc.pre(rankings.length > 0);
          const count = (hits) => hits.filter(Boolean).length;
          const dcg = (hits) => hits.slice(0, k).reduce((sum, hit, at) => sum + hit / Math.log2(at + 2), 0);
          const overHits = (hits, value) => mean(hits.flatMap((hit, at) => (hit ? [value(at)] : [])));
          const scores = scoreRankings({
            corpus: { rows: examples.map(({ x }) => x), labels: examples.map(({ label }) => label) },
            k,
          });
          const measures = {
            auc: (hits) =>
              overHits(hits, (at) => count(hits.slice(at).map((hit) => !hit)) / (hits.length - count(hits))),
            map: (hits) => overHits(hits, (at) => count(hits.slice(0, at + 1)) / (at + 1)),
            mrr: (hits) => 1 / (hits.indexOf(true) + 1),
            precAtK: (hits) => count(hits.slice(0, k)) / k,
            ndcg: (hits) => dcg(hits) / dcg(hits.filter(Boolean)),
          };
          for (const [name, measure] of Object.entries(measures))
            expect(scores[name]).toBeCloseTo(mean(rankings.map(measure)), 12);
          expect(scores.skipped).toBe(examples.length - rankings.length);
        },
      ),
    );
  });

  it("matches scikit-learn's scores on raw wdbc", () => {
    // Means over the test rows of average_precision_score, roc_auc_score and ndcg_score, and KNeighborsClassifier(3).
    const scores = scoreRankings({ corpus: readLabelled('wdbc-train'), queries: readLabelled('wdbc-test') });
    const expected = { map: 0.84652576125, auc: 0.83588669817, ndcg: 0.904586711368, knn: 0.929824561404 };
    for (const [name, value] of Object.entries(expected)) expect(scores[name]).toBeCloseTo(value, 10);
  });

  it('names query labels that the corpus lacks', () => {
    const { warnings, skipped } = scoreRankings({
      corpus: { rows: line(1, 2), labels: ['a', 'b'] },
      queries: { rows: line(1, 2), labels: ['a', 'B'] },
    });
    expect([skipped, warnings.join()]).toEqual([1, expect.stringMatching(/not in the corpus: "B". It has "a", "b"/)]);
  });

  it('names bad input', () => {
    const corpus = { rows: line(1, 2, 3), labels: [1, 1, 2] };
    expect(() => scoreRankings({ corpus, k: [1, 0] })).toThrow(/k must be/);
    expect(() => scoreRankings({ corpus, queries: { rows: [[1, 2]], labels: [1] } })).toThrow(
      /2 features, but the corpus has 1/,
    );
    expect(() => scoreRankings({ corpus, queries: { rows: line(1), labels: [7] } })).toThrow(/no query shares a label/);
  });
});

describe('nearestNeighbors', () => {
  it('equals a full stable sort on a corpus of several tiles', () => {
    const random = createRandom(3);
    const draw = (length) => Array.from({ length }, () => [random.integer(200), random.integer(200)]);
    const [rows, queries] = [draw(70000), draw(4)];
    const found = nearestNeighbors({ corpus: { rows }, queries: { rows: queries }, k: 25 });
    queries.forEach((query, at) => {
      const distances = rows.map((row) => squared(row, query));
      const expected = [...rows.keys()].sort((a, b) => distances[a] - distances[b]).slice(0, 25);
      expect(found[at].map(({ index, distance }) => [index, distance])).toEqual(
        expected.map((index) => [index, Math.sqrt(distances[index])]),
      );
    });
  });

  it('leaves a row out of its own results, but not its duplicates', () => {
    const found = nearestNeighbors({ corpus: { rows: line(0, 0, 0, 5) }, k: 1 });
    expect(found.map(([{ index }]) => index)).toEqual([1, 0, 0, 0]);
  });

  it('gives a zero vector the cosine 0', () => {
    const corpus = {
      rows: [
        [-1, 0],
        [0, 0],
        [1, 3],
      ],
    };
    const [found] = nearestNeighbors({ corpus, queries: { rows: [[2, 0]] }, similarity: 'cosine' });
    expect(found.map(({ index, score }) => [index, score])).toEqual([
      [2, expect.closeTo(10 ** -0.5, 12)],
      [1, 0],
      [0, -1],
    ]);
  });
});
