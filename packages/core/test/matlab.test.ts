import { map } from '@mlrank/loss-map';
import { ndcgMlr } from '@mlrank/loss-ndcg';
import { describe, expect, it } from 'vitest';
import { evaluate, train } from '../src/index.js';
import { mlrTest, mlrTrain, rmlrTrain } from '../src/matlab.js';
import { blobs, dot, gram, listsFromLabels, rbf, transposed } from './support.js';

const corpus = blobs({ count: 30, gap: 4 });
const queries = blobs({ count: 12, gap: 4, seed: 3 });
const [X, Y, Xtest, Ytest] = [transposed(corpus.rows), corpus.labels, transposed(queries.rows), queries.labels];
const plain = { scale: 'none', shortlist: false };
const fromOne = (list) => list.map((index) => index + 1);

describe('mlrTrain', () => {
  it.each([
    [[], { C: 1 }],
    [[10, 'MAP'], { C: 10, loss: map }],
    [[100, 'ndcg', 5, 2], { C: 100, loss: ndcgMlr, k: 5, regularizer: 'frobenius' }],
    [[10, 'map', 3, 1, 1], { C: 10, loss: map, diagonal: true }],
    [[10, 'map', 3, 0, 0, 8], { C: 10, loss: map, regularizer: 'none', batchSize: 8 }],
  ])('reads the arguments %j as the manual does', (positional, options) => {
    const model = train(corpus, { ...plain, ...options });
    const [W, Xi, D] = mlrTrain(X, Y, ...positional);
    expect([W, Xi, D.objective]).toEqual([model.export().W, model.diagnostics.xi, model.diagnostics.objective]);
  });

  it('takes λ after B in rmlrTrain', () => {
    expect(rmlrTrain(X, Y, 10, 'map', 3, 1, 0, 0, 2).W).toEqual(
      train(corpus, { ...plain, C: 10, loss: map, lambda: 2 }).W,
    );
  });

  it('reads cell arrays with indices from 1', () => {
    const { relevant, irrelevant } = listsFromLabels(Y);
    const cells = Y.map((_, query) => [fromOne(relevant[query]), fromOne(irrelevant[query])]);
    expect(mlrTrain(X, cells, 10).D.objective).toBeCloseTo(mlrTrain(X, Y, 10).D.objective, 2);
    expect(() => mlrTrain(X, cells.with(0, [0, 2]))).toThrow(
      /Query 1 lists 0 as relevant, but items are numbered 1 to 30/,
    );
  });

  it('says when examples are rows rather than columns', () => {
    expect(() => mlrTrain(corpus.rows, Y)).toThrow(/Each example is a column/);
  });
});

describe('mlrTest', () => {
  it.each([0, 1])('agrees with evaluate, and takes [] for the native metric (Diagonal = %i)', (diagonal) => {
    const expected = evaluate(train(corpus, { ...plain, C: 10, diagonal: diagonal === 1 }), {
      corpus,
      queries,
      k: [1, 3],
    });
    const { W } = mlrTrain(X, Y, 10, 'AUC', 3, 1, diagonal);
    for (const [metric, scores] of [
      [W, expected],
      [[], expected.baseline],
    ]) {
      const { auc: AUC, map: MAP, mrr: MRR, knn: KNN, knnK: KNNk, precAtK: PrecAtK, dimensionality } = scores;
      expect(mlrTest(metric, [1, 3], X, Y, Xtest, Ytest)).toMatchObject({
        AUC,
        MAP,
        MRR,
        KNN,
        KNNk,
        PrecAtK,
        dimensionality,
      });
    }
  });

  it("uses the paper's NDCG", () => {
    // The ranking is x R R x R, cut at min(k, P) = 3.
    const { NDCG } = mlrTest(
      [],
      5,
      [[1, 2, 3, 4, 5]],
      [],
      [[0]],
      [
        [
          [2, 3, 5],
          [1, 4],
        ],
      ],
    );
    expect(NDCG).toBeCloseTo((1 + 1 / Math.log2(3)) / (2 + 1 / Math.log2(3)), 12);
  });

  it.each([
    [[rbf], 0, [30, 30]],
    [[dot, rbf], 0, [2, 30]],
    [[dot, rbf], 1, [30, 2]],
  ])('takes the W of kernels straight back, case %#', (formulas, diagonal, shape) => {
    const stack = (rows) => formulas.map((formula) => gram(formula, corpus.rows, rows));
    const [K, Ktest] = [corpus.rows, queries.rows].map((rows) => (formulas.length > 1 ? stack(rows) : stack(rows)[0]));
    const { W } = mlrTrain(K, Y, 100, 'auc', 1, 3, diagonal);
    expect([W.length, W[0].length]).toEqual(shape);
    const known = { kernels: stack(corpus.rows), labels: Y };
    const model = train(known, { ...plain, C: 100, k: 1, diagonal: diagonal === 1 });
    const expected = evaluate(model, {
      corpus: known,
      queries: { kernels: stack(queries.rows).map(transposed), labels: Ytest },
    });
    expect(mlrTest(W, 1, K, Y, Ktest, Ytest).MAP).toBeCloseTo(expected.map, 6);
  });

  it('refuses a W of the wrong size, or one that is indefinite', () => {
    expect(() => mlrTest([1, 1], 3, X, Y)).toThrow(/W is 2 × 1, but for this data it must be 4 × 4/);
    expect(() => mlrTest([1, 1, 1, -1], 3, X, Y)).toThrow(/eigenvalue -1/);
  });
});
