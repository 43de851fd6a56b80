import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { encodeArrays, readDataset, readJudgments } from '@mlrank/io';
import { fromTable, openTable, readDatasetParts } from '@mlrank/io/internal';
import { fromPath } from '@mlrank/io/node';
import { afterAll, describe, expect, it } from 'vitest';
import { file, refusal, text, values, X } from './helpers.js';

const root = mkdtempSync(join(tmpdir(), 'mlrank-shards-'));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(files) {
  const folder = mkdtempSync(join(root, 'table-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return fromPath(folder);
}

describe('a folder', () => {
  it('is one table, in the order of its names, whatever the order of their columns', async () => {
    const data = await readDataset(
      folderOf({
        'part-10.csv': 'label,b,a\nz,6,5\n',
        'part-2.csv.gz': gzipSync('a,b,label\n3,4,y\n'),
        'part-1.csv': 'a,b,label\n1,2,x\n',
        'part-3.csv': 'a,b,label\n',
        _SUCCESS: '',
        '.part-1.csv.crc': 'x',
        'README.md': '# Data',
      }),
    );
    expect([values(data), data.labels, data.notes]).toEqual([
      [1, 2, 3, 4, 5, 6],
      ['x', 'y', 'z'],
      ['Read 4 files as one table.'],
    ]);
  });

  it.each(['duckdb-lists.parquet', 'numpy-f4.npy'])('of %s stays 32-bit', async (name) => {
    const { bytes } = file(name);
    const { rows } = await readDataset(folderOf({ [`0-${name}`]: bytes, [`1-${name}`]: bytes }), { labels: 'none' });
    expect(rows.data).toEqual(Float32Array.from([...X, ...X]));
  });

  it('has a column for each key in its paths', async () => {
    const data = await readDataset(
      folderOf({ 'label=a%2Fb/0.jsonl': '{"v": [1, 2]}', 'label=c/0.jsonl': '{"v": [3, 4]}' }),
    );
    expect([values(data), data.labels]).toEqual([
      [1, 2, 3, 4],
      ['a/b', 'c'],
    ]);
  });

  it('lines up sparse shards', async () => {
    expect(values(await readDataset(folderOf({ 'a.svm': '1 1:5\n', 'b.svm': '2 3:7\n' })))).toEqual([5, 0, 0, 0, 0, 7]);
  });

  it('may hold judgments', async () => {
    const { judgments } = await readJudgments(folderOf({ 'a.csv': 'query,doc\nq,a\n', 'b.csv': 'query,doc\nq,b\n' }));
    expect(judgments.map(({ item }) => item)).toEqual(['a', 'b']);
  });

  it.each([
    [{ 'a.csv': 'a,label\n1,x\n2,x\n', 'b.csv': 'a,label\n1x,x\n' }, /"1x" at line 2 of "b.csv"/],
    [{ 'a.csv': 'a,label\n1,x\n', 'b.csv': 'a,label\n1,x\n1,x,3\n' }, /b.csv: Found 3 cells at line 3/],
    [{ 'a.csv': 'a,b,label\n1,2,x\n', 'b.csv': 'a,label\n1,x\n' }, /b.csv: It lacks the column "b" of "a.csv"/],
    [{ 'a.csv': 'a\n1\n', 'b.jsonl': '{}' }, /several kinds, such as "a.csv" and "b.jsonl"/],
    [{ 'train/a.csv': 'a\n1\n' }, /the folder "train"/],
    [{ _SUCCESS: '' }, /folder without data/],
  ])('is refused, case %#', async (files, message) => {
    await expect(readDataset(folderOf(files))).rejects.toMatchObject(refusal(message));
  });
});

describe('a data set in parts', () => {
  const ROWS = 40_000;
  const rows = Array.from({ length: ROWS }, (_, i) => ({
    id: `r${i}`,
    v: i % 9973 === 5 ? null : [i, i / 4],
    label: `c${i % 3}`,
    n: i,
  }));
  const jsonLines = (some) => some.map((row) => `${JSON.stringify(row)}\n`).join('');
  async function partsOf(input, options) {
    const parts = [];
    for await (const part of readDatasetParts(input, options)) parts.push(part);
    return parts;
  }

  it('is what is read whole', async () => {
    const input = folderOf({ 'a.jsonl': jsonLines(rows.slice(0, 30_000)), 'b.jsonl': jsonLines(rows.slice(30_000)) });
    const options = { missing: 'drop', metadata: true };
    const [whole, parts] = [await readDataset(input, options), await partsOf(input, options)];
    expect([parts.length > 2, whole.rows.rows]).toEqual([true, ROWS - 5]);
    for (const pick of [
      values,
      (data) => data.ids,
      (data) => data.labels,
      (data) => data.droppedRows,
      (data) => data.metadata[0].values,
    ])
      expect(parts.flatMap(pick).join()).toBe(pick(whole).join());
    expect(parts.map(({ firstRow }) => `r${firstRow}`)).toEqual(parts.map(({ ids }) => ids[0]));
    expect(parts.flatMap(({ warnings }) => warnings).filter((warning) => warning.includes('alone'))).toHaveLength(1);
  });

  it('takes the ids of an array from a second file', async () => {
    const bytes = await encodeArrays({ X: { shape: [ROWS, 1], data: rows.map(({ n }) => n) } }, 'npy');
    const parts = await partsOf(
      { name: 'X', bytes },
      { labels: 'none', idsFile: text(rows.map(({ id }) => id).join('\n')) },
    );
    expect(parts.length).toBeGreaterThan(1);
    for (const part of parts)
      expect(part.ids.join()).toBe(
        values(part)
          .map((n) => `r${n}`)
          .join(),
      );
  });

  it('is refused if later rows would change the reading of earlier ones', async () => {
    const input = folderOf({ 'a.csv': 'a,label\n1.234,x\n', 'b.csv': 'a,label\n"0,5",x\n' });
    await expect(partsOf(input)).rejects.toMatchObject(refusal(/from line 2 of "b.csv" on.*--decimal/));
  });

  it('has no limit on its numbers', async () => {
    const wide = file('exports/wide.svm.gz');
    await expect(readDataset(wide)).rejects.toMatchObject(refusal(/more than 536,870,912 numbers/));
    const parts = readDatasetParts(wide)[Symbol.asyncIterator]();
    expect((await parts.next()).value.rows.columns).toBe(47_236);
    await parts.return();
  });
});

it('takes an open table in place of a file', async () => {
  const table = await openTable(text('v,label\n"[1, 2]",x\n'), {}, []);
  const data = await readDataset(fromTable('open', table));
  expect([values(data), data.labels]).toEqual([[1, 2], ['x']]);
});
