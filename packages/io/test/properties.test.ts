import { csvLine, encodeArrays, readDataset, readJudgments, readKernels, readTable } from '@mlrank/io';
import { isInputError } from '@mlrank/validate';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { file, read, text, values } from './helpers.js';

const finite = fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0);

describe('round trips', () => {
  it('keeps every number, label and id through CSV', async () => {
    const word = fc.string({ unit: fc.constantFrom(...'a0 ,;"\t\n|#é€😀'), maxLength: 6 }).map((inner) => `x${inner}x`);
    await fc.assert(
      fc.asyncProperty(fc.array(fc.tuple(word, finite, finite, word), { minLength: 1 }), async (rows) => {
        const data = await read([['id', 'a', 'b', 'label'], ...rows].map(csvLine).join(''));
        expect(data.ids.map((id, i) => [id, ...values(data).slice(2 * i, 2 * i + 2), data.labels[i]])).toEqual(rows);
      }),
      { numRuns: 200 },
    );
  });

  it('reads what Intl writes, rounded as Number rounds', async () => {
    const locale = fc.constantFrom('en-US', 'en-IN', 'de-DE', 'de-CH', 'fr-FR', 'sv-SE');
    await fc.assert(
      fc.asyncProperty(
        locale,
        fc.integer({ min: -1e9, max: 1e9 }),
        fc.constantFrom(1, 2, 4, 5),
        async (name, whole, digits) => {
          const value = Number(`${whole}e-${digits}`);
          const written = value.toLocaleString(name, { minimumFractionDigits: digits, maximumFractionDigits: digits });
          expect(values(await read(`a\tlabel\n${written}\tx\n`))).toEqual([value]);
        },
      ),
      { numRuns: 300 },
    );
  });

  it.each(['npy', 'npz', 'mat'])('keeps three dimensions through %s', async (format) => {
    const length = fc.integer({ min: 1, max: 4 });
    await fc.assert(
      fc.asyncProperty(
        length,
        length,
        length,
        fc.array(finite, { minLength: 64, maxLength: 64 }),
        async (n, tests, m, pool) => {
          const bytes = await encodeArrays({ K: { shape: [n, tests, m], data: pool.slice(0, n * tests * m) } }, format);
          const { kernels } = await readKernels({ name: 'K', bytes }, { trainingRows: n, labels: 'none' });
          expect(kernels.map(({ data }) => [...data])).toEqual(
            Array.from({ length: m }, (_, k) =>
              Array.from({ length: n * tests }, (_, at) => pool[((at % n) * tests + Math.floor(at / n)) * m + k]),
            ),
          );
        },
      ),
      { numRuns: 30 },
    );
  });
});

describe('damaged files', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 255, ...Buffer.from('",;\n\t :[]{}#.-9e')));
  const edits = fc.array(fc.tuple(fc.nat(9999), fc.constantFrom(0, 1, 1, 1, 1, 8), fc.option(byte)), {
    minLength: 1,
    maxLength: 3,
  });
  const features = async (input) => {
    const data = await readDataset(input, { labels: 'optional', missing: 'mean' });
    expect(data.rows.data.every(Number.isFinite)).toBe(true);
    expect((data.labels ?? data.ids)?.length ?? data.rows.rows).toBe(data.rows.rows);
  };

  it.each([
    ...[
      'pandas.csv',
      'pandas.csv.gz',
      'r-csv2.csv',
      'r-table.txt',
      'pandas.jsonl',
      'pandas-split.json',
      'pandas-columns.json',
      'sklearn.svm',
      'numpy-f4.npy',
      'numpy.npz',
      'numpy-zip64.npz',
      'scipy.mat',
      'scipy-sparse.mat',
      'octave-relevant.mat',
      'octave-v7.mat',
    ].map((name) => [name, file(name), features]),
    ['a table', file('r.csv'), readTable],
    ['kernels', file('numpy-kernels.npy'), (input) => readKernels(input, { trainingRows: 4, labels: 'none' })],
    ['labels', file('numpy-labels.npy'), (labelsFile) => readDataset(file('numpy-f8.npy'), { labelsFile })],
    ['judgments', text('q1 0 d1 1\nq1 0 d2 0\nq2 0 d1 2\n'), readJudgments],
  ])('gives a result or an InputError for %s', async (_, { name, bytes }, reader) => {
    await fc.assert(
      fc.asyncProperty(edits, async (changes) => {
        const changed = [...bytes];
        for (const [at, removed, added] of changes)
          changed.splice(at % changed.length, removed, ...(added === null ? [] : [added]));
        await reader({ name, bytes: Uint8Array.from(changed) }).catch((error) => {
          if (!isInputError(error)) throw error;
        });
      }),
      { numRuns: 150 },
    );
  });
});
