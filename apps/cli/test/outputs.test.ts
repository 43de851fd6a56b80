import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { readDataset, readTable } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { beforeAll, describe, expect, it } from 'vitest';
import { cellsOf, expectClose, json, mlrank, output, read, refusal, useFolder } from './helpers.js';

useFolder();

const TABLES = ['csv', 'jsonl', 'parquet', 'npz'];
const recordsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
const writeRecords = (path, records) => writeFileSync(path, records.map((record) => JSON.stringify(record)).join('\n'));
const nearest = (corpus) => `search euclidean --corpus ${corpus} --scale none -k 1`;
const plainScores = (corpus, flags = '') => json(`test euclidean --corpus ${corpus} --scale none ${flags}`);
let store = [];

beforeAll(async () => {
  cpSync(new URL('../../../packages/io/test/files/exchange/pets', import.meta.url), '.', { recursive: true });
  await output('train clean.jsonl -o model.json');
  store = recordsOf(read('clean.jsonl')).map(({ label, embedding }, row) => ({
    id: 100 + row,
    label,
    embedding,
    title: `=Pet, number ${row}`,
    score: row / 4,
    meta: { year: row === 2 ? null : 2000 + row, tame: row % 2 === 0, tags: ['pet', label] },
  }));
  writeRecords('store.jsonl', store);
});

describe('the twelve rows in other formats', () => {
  it.each([
    'word2vec.vec',
    'glove.txt',
    'pets.arff',
    'vectors.fvecs',
    'vectors.safetensors',
    'stream.arrow',
    'scipy-sparse.npz',
  ])('%s gives the distances of the clean file', async (name) => {
    const distances = async (corpus) => (await json(nearest(corpus))).data.map((row) => row[3]);
    expectClose(await distances(name), await distances('clean.jsonl'), 6);
  });

  it('finds the classes of ARFF, and trains on a sparse matrix', async () => {
    expect((await plainScores('pets.arff')).map).toBeCloseTo(0.9769, 4);
    writeFileSync('sparse-labels.txt', 'a\nb\n'.repeat(15));
    await output('train sparse.npz --labels sparse-labels.txt');
  });

  it('gives exit code 2 for a damaged file', async () => {
    await output('transform model.json clean.jsonl -o whole.parquet');
    writeFileSync('damaged.parquet', readFileSync('whole.parquet').fill(0xff, 4, 60));
    expect(await refusal(nearest('damaged.parquet'))).toMatch(/^error: damaged.parquet: This Parquet file is damaged/);
  });

  it('names those that it does not read', async () => {
    expect(await refusal(nearest('version-4.mat'))).toMatch(/version 4.*save -v7/);
    expect(await refusal(nearest('table.csv.zst'))).toMatch(/Zstandard. Unpack it/);
  });
});

describe.each(TABLES)('as %s', (format) => {
  it('keeps ids that a spreadsheet would run', async () => {
    await output('train dash-ids.csv -o dash.json');
    await output(`transform dash.json dash-ids.csv -o z.${format}`);
    const { map } = await json('test dash.json --corpus dash-ids.csv --qrels dash-ids.qrels');
    expect(await plainScores(`z.${format}`, '--qrels dash-ids.qrels')).toMatchObject({ queries: 12, map });
  });

  it('names the labels of a .mat file so that they are found again', async () => {
    await output('train pets.mat -o pets.json');
    await output(`transform pets.json pets.mat -o z.${format}`);
    const { map } = await json('test pets.json --corpus pets.mat');
    expect(await plainScores(`z.${format}`)).toMatchObject({ map, warnings: [] });
  });

  it('carries the other columns through transform, and not as features', async () => {
    await output(`transform model.json store.jsonl -o z.${format}`);
    const [given, found] = await Promise.all(
      ['store.jsonl', `z.${format}`].map((path) => readDataset(fromPath(path), { metadata: true })),
    );
    const contents = ({ ids, labels, metadata }) => [ids, labels, metadata.map(({ name, values }) => [name, values])];
    expect(contents(found)).toEqual(contents(given));
    const { data } = await json('transform model.json clean.jsonl');
    expect([...found.rows.data]).toEqual(data.flatMap((row) => row.slice(2)));
  });

  it("carries the item's columns through search", async () => {
    await output(`${nearest('store.jsonl')} -o found.${format}`);
    const { columns } = await readTable(fromPath(`found.${format}`));
    const first = Object.fromEntries(columns.map(({ name, values }) => [name, values[0]]));
    const distance = expect.closeTo(0.76, 4);
    expect(first).toMatchObject({
      query: 100,
      rank: 1,
      item: 103,
      distance,
      title: store[3].title,
      score_2: 0.75,
      'meta.year': 2003,
    });
  });

  it('keeps several labels apart', async () => {
    writeRecords(
      'lists.jsonl',
      store.map(({ id, embedding, meta }) => ({ id, embedding, label: meta.tags })),
    );
    await output(`transform model.json lists.jsonl -o z.${format}`);
    expect((await readDataset(fromPath(`z.${format}`))).labels).toEqual(store.map(({ meta }) => meta.tags));
  });

  it("writes an adapter's documents and its search", async () => {
    const files = 'dash-ids.csv --queries dash-ids.csv --qrels dash-ids.qrels';
    await output(`adapt ${files} -o adapter.json`);
    await output(`transform adapter.json dash-ids.csv --side documents -o moved.${format}`);
    const { data } = await json('transform adapter.json dash-ids.csv --side documents');
    const { ids, rows } = await readDataset(fromPath(`moved.${format}`));
    expect([ids, [...rows.data]]).toEqual([data.map(([id]) => id), data.flatMap((row) => row.slice(2))]);
    expect(await json(`search adapter.json --corpus ${files} -k 2 -o found.${format}`)).toMatchObject({ rows: 24 });
    expect((await readTable(fromPath(`found.${format}`))).columns[0].values.slice(0, 3)).toEqual([
      '-Xq3k',
      '-Xq3k',
      '@ann',
    ]);
  });
});

it('writes JSON Lines that differ from the records given in the vector alone', async () => {
  const moved = recordsOf(await output('transform model.json store.jsonl --format jsonl'));
  expect(moved).toEqual(store.map((record) => ({ ...record, embedding: expect.any(Array) })));
});

it('keeps the names of the id, the label and the vector', async () => {
  writeRecords(
    'named.jsonl',
    store.map(({ id, label, embedding }) => ({ sku: id, kind: label, values: embedding })),
  );
  const [first] = recordsOf(await output('transform model.json named.jsonl --id sku --label kind --format jsonl'));
  expect(Object.keys(first)).toEqual(['sku', 'kind', 'values']);
});

it('keeps ids of digits as text if they were text', async () => {
  writeRecords(
    'digits.jsonl',
    store.map(({ id, embedding }) => ({ id: String(id), embedding })),
  );
  expect(recordsOf(await output(`${nearest('digits.jsonl')} --format jsonl`))[0]).toMatchObject({
    query: '100',
    item: '103',
  });
});

it('keeps the outer spaces of an id, though judgments match it without them', async () => {
  const ids = store.map((_, row) => (row === 3 ? ' d4 ' : `d${row + 1}`));
  writeRecords(
    'spaces.jsonl',
    store.map(({ embedding }, row) => ({ id: ids[row], embedding })),
  );
  expect(recordsOf(await output('transform model.json spaces.jsonl --format jsonl')).map(({ id }) => id)).toEqual(ids);
  expect(recordsOf(await output(`${nearest('spaces.jsonl')} --format jsonl`))[0].item).toBe(' d4 ');
  expect(await output(`${nearest('spaces.jsonl')} --format trec`)).toMatch(/^d1 Q0 d4 1 /);
});

it('keeps vectors of 32 bits so in Parquet and .npz, but not in .npy', async () => {
  await output('train vectors.fvecs --labels clean.jsonl -o single.json');
  for (const [format, type] of Object.entries({ parquet: Float32Array, npz: Float32Array, npy: Float64Array })) {
    await output(`transform single.json vectors.fvecs -o z.${format}`);
    expect((await readDataset(fromPath(`z.${format}`), { labels: 'none' })).rows.data).toBeInstanceOf(type);
  }
});

it('leaves out of the output what --ignore names', async () => {
  const [header] = cellsOf(await output('transform model.json store.jsonl --ignore meta,score'));
  expect(header.filter((name) => !/^z\d$/.test(name))).toEqual(['id', 'label', 'title']);
});

it('writes predictions in the same formats', async () => {
  await output('predict model.json clean.jsonl --corpus clean.jsonl -k 1 -o votes.jsonl');
  expect(recordsOf(read('votes.jsonl'))[0]).toEqual({ id: 'd1', class: 'cat' });
  await output('fit multinom pets.arff --formula "class ~ ." --decay 0.1 -o multinom.json');
  await output('predict multinom.json pets.arff --type prob -o shares.parquet');
  const { columns } = await readTable(fromPath('shares.parquet'));
  expect(columns.map(({ name }) => name)).toEqual(['row', 'cat', 'dog', 'owl']);
  expect(columns[1].values[0] + columns[2].values[0] + columns[3].values[0]).toBeCloseTo(1, 12);
});

it('warns when a name promises another format, and prints no bytes on a screen', async () => {
  expect((await mlrank('train clean.jsonl -o model.mat')).stderr).toMatch(/model.mat holds JSON.*mlrank export/);
  expect((await mlrank('transform model.json clean.jsonl -o z.xlsx')).stderr).toMatch(/holds CSV.*\.jsonl, \.parquet/);
  expect((await mlrank('transform model.json clean.jsonl -o z.jsonl')).stderr).toBe('Wrote 12 rows to z.jsonl.\n');
  const shown = await mlrank('transform model.json clean.jsonl --format parquet', { isTTY: true });
  expect(shown).toMatchObject({ code: 2, stdout: '', stderr: expect.stringContaining('-o result.parquet') });
});
