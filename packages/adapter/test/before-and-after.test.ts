import { adapt } from '@mlrank/adapter';
import { beforeAndAfter, DEEPEST_RANK } from '@mlrank/adapter/internal';
import { expect, it } from 'vitest';
import { dot, makeSearch } from './support.js';

const { corpus, train, test } = makeSearch({ documents: 150, queries: 150, width: 12, noise: 1 });
const adapter = adapt(train);
// Every third query is judged: its answer, a lesser one, and a document that is no answer.
const judgments = test.judgments
  .filter((_, row) => row % 3 === 0)
  .flatMap(({ query, item }) =>
    [2, 1, 0].map((grade, step) => ({ query, item: `d${(Number(item.slice(1)) + step) % 150}`, grade })),
  );
const { compared, typical } = beforeAndAfter(adapter, { ...test, judgments });

it('lists the five best by dot product, and gives every relevant document its rank', () => {
  const vectors = {
    baseline: [test.queries.rows, corpus.rows],
    learned: [adapter.transformQueries(test.queries.rows), adapter.transformDocuments(corpus).vectors],
  };
  expect(compared).toHaveLength(100);
  for (const query of compared) {
    const answer = Number(test.judgments[query.row].item.slice(1));
    for (const [side, [queries, documents]] of Object.entries(vectors)) {
      const scores = documents.map((document) => dot(queries[query.row], document));
      const order = [...scores.keys()].sort((a, b) => scores[b] - scores[a]);
      const rankOf = (row) => (order.indexOf(row) < DEEPEST_RANK ? order.indexOf(row) + 1 : null);
      const { top, below } = query[side];
      expect(top.map(({ row }) => row)).toEqual(order.slice(0, 5));
      const marked = [...top.filter(({ verdict }) => verdict), ...below].sort((a, b) =>
        a.verdict.localeCompare(b.verdict),
      );
      expect(marked).toEqual([
        { row: answer, rank: rankOf(answer), verdict: 'answer' },
        { row: (answer + 1) % 150, rank: rankOf((answer + 1) % 150), verdict: 'related' },
      ]);
    }
  }
});

it('orders the queries by gain, and calls typical the median of those that gained', () => {
  const gains = compared.map(({ baseline, learned }) => learned.ndcg - baseline.ndcg);
  expect(gains).toEqual(gains.toSorted((a, b) => b - a));
  const [above, below] = [gains.slice(0, typical), gains.slice(typical + 1).filter((gain) => gain > 0)];
  expect(below.length).toBeGreaterThan(10);
  expect([0, 1]).toContain(above.length - below.length);
});
