// Damage that must be noticed. The fuzzer in tooling/fuzz shows that no damage crashes a reader.
import { readDataset } from '@mlrank/io';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { file, refusal, text, values, WORDS, X } from './helpers.js';

const DAMAGED = refusal(/damaged or cut short/);
const open = (bytes) => readDataset(text(bytes, 'data'), { labels: 'optional' });

/** A copy in which the last bit of the last `sought` is flipped. */
function flipped(bytes, sought) {
  const copy = Buffer.from(bytes);
  const part = typeof sought === 'string' ? Buffer.from(sought) : Buffer.from(sought.buffer);
  const at = copy.lastIndexOf(part);
  expect(at).toBeGreaterThan(0);
  copy[at + part.length - 1] ^= 1;
  return copy;
}

describe('checksums', () => {
  it('are verified in a .npz file', async () => {
    await expect(open(flipped(file('numpy.npz').bytes, Float64Array.of(1000)))).rejects.toMatchObject(DAMAGED);
  });

  it.each([0, 6])('are verified at the end of a long file in a zip archive of level %i', async (level) => {
    const archive = Buffer.from(zipSync({ 'a.csv': Buffer.from(`a,b\n${'1,2\n'.repeat(300_000)}`) }, { level }));
    expect((await open(archive)).rows.rows).toBe(300_000);
    archive[archive.lastIndexOf('PK\x01\x02') + 16] ^= 1;
    await expect(open(archive)).rejects.toMatchObject(DAMAGED);
  });

  it('are verified in a workbook', async () => {
    const stored = zipSync(unzipSync(file('pandas.xlsx').bytes), { level: 0 });
    expect(values(await open(stored))).toEqual(X);
    for (const sought of ['<v>1000', '>007'])
      await expect(open(flipped(stored, sought))).rejects.toMatchObject(DAMAGED);
  });

  it('are verified in Parquet pages that have them', async () => {
    const { bytes } = file('exchange/pyarrow-checksums.parquet');
    expect(values(await open(bytes))).toEqual(X);
    await expect(open(flipped(bytes, Float32Array.of(0.25, 1000)))).rejects.toMatchObject(DAMAGED);
  });
});

it('refuses Parquet differences in blocks of no miniblocks, which would never end', async () => {
  const bytes = Buffer.from(file('exchange/pyarrow-encodings.parquet').bytes);
  // A block of 128 values in 4 miniblocks, and 4 values in all.
  const header = bytes.indexOf(Uint8Array.of(0x80, 1, 4, 4));
  expect(header).toBeGreaterThan(0);
  bytes[header + 2] = 0;
  await expect(open(bytes)).rejects.toMatchObject(DAMAGED);
});

it('refuses a Parquet schema with a negative number of children', async () => {
  const bytes = Buffer.from(file('exchange/pyarrow-none.parquet').bytes);
  // The group's name, then its field of children: 1 in zigzag form, which becomes −1.
  const group = bytes.indexOf('embedding\x15\x02');
  expect(group).toBeGreaterThan(0);
  bytes[group + 10] = 1;
  await expect(open(bytes)).rejects.toMatchObject(DAMAGED);
});

it('refuses a worksheet whose row has no whole number', async () => {
  const parts = unzipSync(file('pandas.xlsx').bytes);
  const sheet = 'xl/worksheets/sheet1.xml';
  parts[sheet] = Buffer.from(String(Buffer.from(parts[sheet])).replace('<row r="1"', '<row r="1e999"'));
  await expect(open(zipSync(parts))).rejects.toMatchObject(DAMAGED);
});

it.each(['none', 'snappy', 'gzip', 'brotli', 'lz4', 'zstd', 'encodings'])('reads sound Parquet: %s', async (name) => {
  const dataset = await readDataset(file(`exchange/pyarrow-${name}.parquet`));
  expect([values(dataset), dataset.labels]).toEqual([X, WORDS]);
});
