// The recipes of docs/stores.md, as they are written, against the real libraries.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { adapt, searchAdapter } from '@mlrank/adapter';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { output, useFolder, writeCells } from '../../../apps/cli/test/helpers.js';
import { makeSearch } from '../../../packages/adapter/test/support.js';
import { link } from '../../release/src/scratch.js';
import { codeOf, here, python } from './support.js';

const PAGE = 'docs/stores.md';
const { corpus, train, test } = makeSearch({ documents: 60, queries: 500, width: 16, quirk: 1, noise: 1 });
const ADAPTERS = {
  'keep-index': adapt(train, { keepIndex: true }),
  whole: adapt(train),
  short: adapt(train, { dimensions: 8 }),
};
const NO_ADAPTER = {
  outputs: 16,
  transformQueries: (rows) => rows,
  transformDocuments: ({ rows }) => ({ vectors: rows }),
};

// The encoder looks its texts up. Its vectors differ in length, so that a store that ranks by anything but cosine fails.
const entry = (id, row, at) => ({
  id,
  text: `${id}'); DROP TABLE documents; -- "é" $1 \\`,
  row: row.map((value) => value * (1 + (at % 5))),
});
const known = corpus.rows.map((row, at) => entry(corpus.ids[at], row, at));
const queries = test.queries.rows.slice(0, 20).map((row, at) => entry(`t${at}`, row, at));
const added = known.slice(0, 10).map(({ row }, at) => entry(`o'clock ${at}`, row.with(at, row[at] + 0.3), at));
const edited = { ...entry('edited', known[20].row.with(0, 1), 0), id: known[20].id };

const asData = (entries) => ({ rows: entries.map(({ row }) => row), ids: entries.map(({ id }) => id) });
const asText = (entries) => entries.map(({ id, text }) => ({ id, text }));
const ourTopTen = (adapter, documents) =>
  searchAdapter(adapter, { corpus: asData(documents), queries: asData(queries), k: 10 }).map((hits) =>
    asText(hits.map(({ index }) => documents[index])),
  );

useFolder();
beforeAll(() => {
  link(here('../node_modules'), 'node_modules');
  writeFileSync('package.json', '{ "type": "module" }');
  for (const code of codeOf(PAGE, 'js')) writeFileSync(code.match(/^\/\/ (\S+)/)[1], code);
  const vectors = Object.fromEntries([...known, ...queries, ...added, edited].map(({ text, row }) => [text, row]));
  writeFileSync(
    'encoder.js',
    `const vectors = ${JSON.stringify(vectors)};
    export const encoder = {
      embedDocuments: async (texts) => texts.map((text) => vectors[text]),
      embedQuery: async (text) => vectors[text],
    };`,
  );
});

const importRecipe = (name) => import(/* @vite-ignore */ join(process.cwd(), `${name}.js`));

it('has adapters whose rankings differ, and documents that change them', () => {
  expect(ADAPTERS.whole.offsetCount).toBe(known.length);
  const lists = Object.values(ADAPTERS).flatMap((adapter) =>
    [known, [...known, ...added], known.with(20, edited)].map((documents) =>
      JSON.stringify(ourTopTen(adapter, documents)),
    ),
  );
  expect(new Set(lists).size).toBe(lists.length);
});

describe.each(['pgvector', 'lancedb', 'langchain'])('%s', (name) => {
  let recipe: object;
  beforeAll(async () => {
    recipe = await importRecipe(name);
  });
  afterAll(() => recipe.db?.close());

  async function expectOurTopTen(adapter, documents) {
    const found = [];
    for (const { text } of queries) found.push(asText(await recipe.search(adapter, text)));
    expect(found).toEqual(ourTopTen(adapter, documents));
  }

  it.each(Object.entries(ADAPTERS))('gives our top 10 with the %s adapter, as documents come', async (_, adapter) => {
    await recipe.reindex(NO_ADAPTER, asText(known));
    if (adapter.movesDocuments) await recipe.reindex(adapter, asText(known));
    await expectOurTopTen(adapter, known);
    await recipe.add(adapter, asText(added));
    await expectOurTopTen(adapter, [...known, ...added]);
    if (name === 'langchain') return;
    await recipe.add(adapter, asText([edited]));
    await expectOurTopTen(adapter, [...known.with(20, edited), ...added]);
  });
});

it("LangChain's own way in gives documents the maps alone", async () => {
  const { AdaptedEmbeddings } = await importRecipe('langchain');
  const vectors = await new AdaptedEmbeddings(ADAPTERS.whole).embedDocuments(known.map(({ text }) => text));
  expect(vectors).toEqual(ADAPTERS.whole.transformDocuments({ rows: asData(known).rows }).vectors);
});

it.each(Object.entries(ADAPTERS))(
  'Python gives our top 10 with the %s adapter, as documents come',
  async (_, adapter) => {
    writeFileSync('adapter.json', JSON.stringify(adapter));
    writeCells('corpus.csv', [
      ['id', ...known[0].row.map((_, j) => `x${j}`)],
      ...known.map(({ id, row }) => [id, ...row]),
    ]);
    // The first command makes the adapter.
    const [, ...commands] = codeOf(PAGE, 'sh').join('').trim().split('\n');
    for (const line of commands) await output(line.replace('mlrank ', ''));
    const program = `${codeOf(PAGE, 'python').join('\n')}
asked = ${JSON.stringify(asData(queries).rows)}
before = [search(row).tolist() for row in asked]
for row in ${JSON.stringify(asData(added).rows)}:
    add(row)
print([before, [search(row).tolist() for row in asked]])`;
    const all = [...known, ...added];
    const lists = JSON.parse(await python('.', '-c', program));
    expect(lists.map((found) => found.map((places) => asText(places.map((place) => all[place]))))).toEqual([
      ourTopTen(adapter, known),
      ourTopTen(adapter, all),
    ]);
  },
);
