import { readReference } from '@mlrank/fixtures';
import { describe, expect, it } from 'vitest';
import { scoreRankings } from '../src/index.js';

const withIds = (rows) => ({ rows, ids: [...rows.keys()] });

describe('trec_eval', () => {
  const { corpus, queries, qrels, cases } = readReference('trec-eval');
  const judgments = Object.entries(qrels).flatMap(([query, grades]) =>
    Object.entries(grades).map(([item, grade]) => ({ query, item, grade })),
  );
  const close = (values) =>
    Object.fromEntries(Object.entries(values).map(([name, value]) => [name, expect.closeTo(value, 12)]));

  it.each(cases)('gives the same measures at the threshold $minGrade', ({ minGrade, byK, ...whole }) => {
    const k = byK.map((at) => at.k);
    const scores = scoreRankings({ corpus: withIds(corpus), queries: withIds(queries), judgments, minGrade, k });
    expect(scores).toMatchObject({ ...close(whole), byK: byK.map(close), queries: 12, warnings: [] });
  });
});

describe('grades', () => {
  // The query finds the items in the order of their ids.
  const corpus = withIds(Array.from({ length: 30 }, (_, item) => [item + 1]));
  const queries = { rows: [[0], [0]], ids: ['q', 'r'] };
  const graded = (grades, query = 'q') => grades.map((grade, item) => ({ query, item, grade }));
  const score = (judgments, options) => scoreRankings({ corpus, queries, judgments, ...options });

  it('count from the threshold, and still weigh NDCG', () => {
    const { mrr, ndcg, warnings } = score(graded([0.1, 0.5, 0.9]), { minGrade: 0.5 });
    expect([mrr, warnings]).toEqual([0.5, []]);
    expect(ndcg).toBeCloseTo((0.5 / Math.log2(3) + 0.9 / 2) / (0.9 + 0.5 / Math.log2(3)), 12);
  });

  it('merge to the highest, in either order', () => {
    for (const judgments of [
      [...graded([0, 1]), ...graded([2])],
      [...graded([2]), ...graded([0, 1])],
    ])
      expect(score(judgments)).toMatchObject({ ndcg: 1, warnings: [expect.stringContaining('1 pair has more')] });
  });

  it.each([
    ['rates', graded([0.8, 0.02, 1, 0]), /2 of 4 grades lie between 0 and 1.*treat those all alike.*minGrade/],
    ['stars', graded([1, 2, 3, 5]), /2 of 4 grades are under half of the highest, 5.*minGrade, such as 4/],
    ['ids', graded(corpus.ids.slice(15)), /If the judgments are triplets/],
    ['lone non-matches', [...graded([1]), ...graded([0, 0], 'r')], /2 of 2 non-matches are not used/],
  ])('draw one warning if they look like %s', (_, judgments, message) => {
    expect(score(judgments).warnings).toEqual([expect.stringMatching(message)]);
  });

  it("draw none on an assessor's scale, or once the threshold is stated", () => {
    expect(score(graded([0, 1, 2, 3, 4, -1])).warnings).toEqual([]);
    expect(score(graded([1, 2, 3, 5]), { minGrade: 1 }).warnings).toEqual([]);
  });

  it('are refused with the cure if none is relevant', () => {
    expect(() => score(graded([0.2, 0.8]))).toThrow(/highest grade is 0.8.*minGrade/);
    expect(() => score(graded([0, 0]))).toThrow(/Give some matches/);
    expect(() => score(graded([1]), { minGrade: 0 })).toThrow(/minGrade must be/);
    expect(() => score(undefined, { minGrade: 2 })).toThrow(/Give judgments/);
    expect(() => score([...graded([1]), ...graded([0], 'r')], { unjudged: 'ignore' })).toThrow(/only beside a match/);
  });
});

describe('a query that is in the corpus', () => {
  const corpus = withIds([[0.1], [1.1], [5.1]]);
  const twin = [{ query: 0, item: 1, grade: 1 }];
  const score = (row, judgments = twin, id = 0) =>
    scoreRankings({ corpus, queries: { rows: [row], ids: [id] }, judgments });

  it('does not rank its own row, even if one copy is rounded to 32 bits', () => {
    for (const row of [[0.1], [Math.fround(0.1)]])
      expect(score(row)).toMatchObject({
        mrr: 1,
        warnings: [expect.stringContaining('1 query has the id and vector')],
      });
  });

  it('needs both the id and the vector', () => {
    expect(score([0.11])).toMatchObject({ mrr: 0.5, warnings: [] });
    expect(score([0.1], [{ query: 'q', item: 1, grade: 1 }], 'q')).toMatchObject({ mrr: 0.5, warnings: [] });
  });

  it('ranks its own row if that is judged relevant', () => {
    expect(score([0.1], [{ query: 0, item: 0, grade: 1 }])).toMatchObject({ mrr: 1, queries: 1, warnings: [] });
  });
});

describe('pairs to leave out', () => {
  const data = {
    corpus: withIds([[1], [2], [3], [4]]),
    queries: { rows: [[0]], ids: ['q'] },
    judgments: [1, 0, 3].map((grade, item) => ({ query: 'q', item, grade })),
  };
  const score = (...items) => scoreRankings({ ...data, exclude: items.map((item) => ({ query: 'q', item })) });

  it('move the others up', () => {
    expect(score(1)).toMatchObject({ map: 1, warnings: [] });
  });

  it('take their grades with them, and are counted if they were relevant', () => {
    expect(score(0)).toMatchObject({
      ndcg: expect.closeTo(1 / Math.log2(3), 12),
      warnings: [expect.stringContaining('include 1 of the relevant pairs')],
    });
  });

  it('are named if they match nothing', () => {
    expect(score(1, 'lost').warnings).toEqual([expect.stringContaining('not in the corpus: "lost"')]);
    expect(score('lost').warnings).toEqual([expect.stringContaining('No pair to leave out matches')]);
    expect(() => score(0, 2)).toThrow(/and the pairs to leave out/);
    expect(() => scoreRankings({ ...data, exclude: [['q', 1]] })).toThrow(/exclude\[0\].*Give both ids/);
  });
});
