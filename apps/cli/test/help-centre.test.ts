import { readFileSync, statSync } from 'node:fs';
import { readDataset, readJudgments } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { expect, it } from 'vitest';
import { HELP_CENTRE } from '../src/demo-data.js';

const recordsIn = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const [articles, questions] = [HELP_CENTRE.articles, HELP_CENTRE.questions].map((path) =>
  recordsIn(path).map(({ id }) => id),
);

it('has vectors of the texts as they now stand, in under 2 MB', async () => {
  for (const [vectors, texts] of [
    [HELP_CENTRE.corpus, HELP_CENTRE.articles],
    [HELP_CENTRE.queries, HELP_CENTRE.questions],
  ]) {
    const { ids, rows, metadata, warnings } = await readDataset(fromPath(vectors), { labels: 'none', metadata: true });
    const embedded = ids.map((id, row) => ({
      id,
      ...Object.fromEntries(metadata.map(({ name, values }) => [name, values[row]])),
    }));
    expect([embedded, rows.columns, warnings]).toEqual([recordsIn(texts), 384, []]);
  }
  expect(Object.values(HELP_CENTRE).reduce((bytes, path) => bytes + statSync(path).size, 0)).toBeLessThan(2e6);
});

it('gives each query one answer, and holds out every fourth', async () => {
  for (const [path, isHeldOut] of [
    [HELP_CENTRE.train, false],
    [HELP_CENTRE.test, true],
  ] as const) {
    const { judgments } = await readJudgments(fromPath(path));
    const expected = questions.filter((_, row) => (row % 4 === 3) === isHeldOut);
    expect(judgments.filter(({ grade }) => grade === 2).map(({ query }) => query)).toEqual(expected);
    expect(judgments.filter(({ query, item }) => !expected.includes(query) || !articles.includes(item))).toEqual([]);
  }
});
