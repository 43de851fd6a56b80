import { createRandom } from '@mlrank/linalg';
import { expect } from 'vitest';

export const dot = (a, b) => a.reduce((sum, value, j) => sum + value * b[j], 0);
export const unit = (row) => row.map((value) => value / (Math.sqrt(dot(row, row)) || 1));

export function expectClose(actual, expected, digits = 9) {
  expect([actual].flat(3)).toEqual([expected].flat(3).map((value) => expect.closeTo(value, digits)));
}

/**
 * A search that can be improved in known ways. A query is its document, with `twist` of it in shifted coordinates,
 * which a map can undo; plus `quirk` times a vector that belongs to that document alone, which only an offset can
 * learn; plus noise. `cone` crowds every vector towards one direction.
 */
export function makeSearch(options = {}) {
  const { documents = 120, queries = 300, width = 24, twist = 1, quirk = 0, noise = 0.5, cone = 0, seed = 1 } = options;
  const random = createRandom(seed);
  const draw = () => Array.from({ length: width }, () => random.normal());
  const [meanings, quirks] = [0, 1].map(() => Array.from({ length: documents }, draw));
  const encode = (row) => unit(row.map((value) => value + cone));
  function ask(prefix, count) {
    const answers = Array.from({ length: count }, () => random.integer(documents));
    const rows = answers.map((answer) => {
      const own = meanings[answer];
      return encode(
        own.map(
          (value, j) => value / 2 + twist * own[(j + 1) % width] + quirk * quirks[answer][j] + noise * random.normal(),
        ),
      );
    });
    const judgments = answers.map((answer, at) => ({ query: prefix + at, item: `d${answer}`, grade: 1 }));
    return { corpus, queries: { rows, ids: judgments.map(({ query }) => query) }, judgments };
  }
  const corpus = { rows: meanings.map(encode), ids: meanings.map((_, at) => `d${at}`) };
  return { corpus, train: ask('q', queries), test: ask('t', 300) };
}

/** Mean NDCG@10 by dot products, for queries with one answer each. */
export function ndcgOf(queries, documents, { corpus, judgments }) {
  const gains = queries.map((query, at) => {
    const own = dot(query, documents[corpus.ids.indexOf(judgments[at].item)]);
    const rank = 1 + documents.filter((document) => dot(query, document) > own).length;
    return rank <= 10 ? 1 / Math.log2(1 + rank) : 0;
  });
  return gains.reduce((sum, gain) => sum + gain) / gains.length;
}

export const plainScore = (test) => ndcgOf(test.queries.rows, test.corpus.rows, test);

export const adaptedScore = (adapter, test) =>
  ndcgOf(adapter.transformQueries(test.queries.rows), adapter.transformDocuments(test.corpus).vectors, test);
