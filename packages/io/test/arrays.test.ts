import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { csvLine, encodeArrays, readDataset } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { afterAll, describe, expect, it } from 'vitest';
import { file, read, refusal, values, X } from './helpers.js';

const folder = mkdtempSync(join(tmpdir(), 'mlrank-arrays-'));
afterAll(() => rmSync(folder, { recursive: true }));

function onDisk(bytes) {
  writeFileSync(join(folder, 'data'), bytes);
  return fromPath(join(folder, 'data'));
}

function npy(type, shape, data) {
  const header = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape},), }`.padEnd(118);
  return Buffer.concat([Buffer.from(`\x93NUMPY\x01\0\x76\0${header}`, 'latin1'), new Uint8Array(data.buffer)]);
}

const readBytes = (bytes, options) => readDataset({ name: 'data', bytes }, { labels: 'optional', ...options });

describe('the matrix of an array file', () => {
  it.each(['npy', 'mat'])('gives in %s what the same cells give in CSV', async (format) => {
    const cell = fc.oneof(
      { weight: 20, arbitrary: fc.double({ min: -1e6, max: 1e6, noNaN: true }).map((x) => x + 0) },
      fc.constantFrom(Number.NaN, Number.NaN, Number.NaN, Infinity, -Infinity),
    );
    const table = fc.array(fc.tuple(cell, cell, cell), { minLength: 4, maxLength: 8 });
    const settings = fc.record({
      missing: fc.constantFrom('error', 'drop', 'mean'),
      columns: fc.constantFrom({ features: 3 }, { features: 3, means: [1, 2, 3] }, { ignore: [2] }, { label: 3 }),
    });
    const outcome = (reading) =>
      reading.then(
        ({ rows, means, droppedRows, labels }) => ({ rows, means, droppedRows, labels }),
        ({ message }) => message.replace(/^.*?: /, '').replace(/\bline\b/, 'example'),
      );
    await fc.assert(
      fc.asyncProperty(table, settings, async (rows, { missing, columns }) => {
        fc.pre(!columns.label || rows.every((row) => Math.abs(row[2]) !== Infinity));
        const options = { labels: 'optional', missing, ...columns };
        const byColumn = [0, 1, 2].flatMap((j) => rows.map((row) => row[j]));
        const array =
          format === 'mat'
            ? { shape: [3, rows.length], data: byColumn }
            : { shape: [rows.length, 3], data: rows.flat() };
        expect(await outcome(readBytes(await encodeArrays({ X: array }, format), options))).toEqual(
          await outcome(read(rows.map(csvLine).join(''), { ...options, header: false })),
        );
      }),
      { numRuns: 300 },
    );
  });

  it.each(['X', 'Xa', 'Xab', 'Xabc'])('takes no more than its own room, when stored in a zip as %s', async (name) => {
    const bytes = zipSync({ [`${name}.npy`]: file('numpy-f4.npy').bytes }, { level: 0 });
    const { rows } = await readDataset(onDisk(bytes), { labels: 'none' });
    expect(rows.data).toEqual(Float32Array.from(X));
    expect(rows.data.buffer.byteLength).toBe(4 * X.length);
  });

  it("never changes the caller's bytes", async () => {
    const bytes = new Uint8Array(npy('<f4', [3, 1], Float32Array.of(1, Number.NaN, 3)));
    const before = bytes.slice();
    expect(values(await readBytes(bytes, { missing: 'mean' }))).toEqual([1, 2, 3]);
    expect(bytes).toEqual(before);
  });

  it('decodes half floats at the ends of their range', async () => {
    const bits = Uint16Array.of(0x0001, 0x03ff, 0x0400, 0x3c00, 0xc000, 0x7bff, 0x8000);
    const expected = [2 ** -24, 1023 * 2 ** -24, 2 ** -14, 1, -2, 65504, -0];
    expect(values(await readBytes(npy('<f2', [1, 7], bits)))).toEqual(expected);
    await expect(readBytes(npy('<f2', [1, 1], Uint16Array.of(0xfc00)))).rejects.toMatchObject(refusal(/-Infinity/));
  });
});

describe('zip archives', () => {
  it('may have a comment, and lengths and places in 64 bits', async () => {
    expect(values(await readDataset(file('numpy-zip64.npz'), { labels: 'none' }))).toEqual(X);
  });

  it.each([
    [0, -1],
    [0, 1],
    [6, -1],
    [6, 1],
  ])('are refused at level %i if a length is out by %i', async (level, change) => {
    const bytes = Buffer.from(zipSync({ 'data.csv': Buffer.from('a,b\n1,2\n3,45\n') }, { level }));
    bytes[bytes.lastIndexOf('PK\x01\x02') + 24] += change;
    await expect(readBytes(bytes)).rejects.toMatchObject(refusal(/zip file is damaged/));
  });
});
