import { readDataset } from '@mlrank/io';
import { readDatasetParts } from '@mlrank/io/internal';
import { expect, it } from 'vitest';
import { file, refusal, values } from './helpers.js';

const OPTIONS = { metadata: true };

it.each(['dictionary', 'pages-v2', 'halves', 'deltas', 'polars'])(
  'reads from %s.parquet what Python wrote as JSON',
  async (name) => {
    const [data, expected] = await Promise.all(
      [`${name}.parquet`, 'table.jsonl'].map((each) => readDataset(file(`parquet/${each}`), OPTIONS)),
    );
    expect(data.rows.data).toEqual(Float32Array.from(expected.rows.data));
    expect([data.ids, data.labels]).toEqual([expected.ids, expected.labels]);
    const columns = expected.metadata.filter((column) => name !== 'polars' || !column.name.startsWith('extra'));
    expect(data.metadata).toEqual(columns);
    expect(columns.length).toBeGreaterThanOrEqual(7);
  },
);

it('takes a batch of one as its vector, and refuses a batch of more', async () => {
  const nested = file('parquet/nested.parquet');
  expect(values(await readDataset(nested, { labels: 'none', vector: 'once' }))).toEqual([1, 2, 3, 4]);
  await expect(readDataset(nested, { vector: 'twice' })).rejects.toMatchObject(refusal(/inside the list at record 1/));
});

it('hands over the first rows of a row group of 80,000 × 1,536 without unpacking the rest', async () => {
  const parts = readDatasetParts(file('exports/one-row-group.parquet'), { labels: 'none' })[Symbol.asyncIterator]();
  const { rows } = (await parts.next()).value;
  await parts.return();
  expect([rows.columns, rows.data.constructor, new Set(rows.data).size]).toEqual([1536, Float32Array, 4]);
  expect(rows.data.buffer.byteLength).toBeLessThan(2 ** 22);
});
