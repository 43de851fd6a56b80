import { readDataset, readKernels, readTable } from '@mlrank/io';
import { describe, expect, it } from 'vitest';
import { CLASSES, file, read, refusal, text, values, WORDS, X } from './helpers.js';

const ABC = ['a', 'b', 'c'];
const INDEX = ['7', '3', '9', '1'];
const IDS = ['r1', 'r2', 'r3', 'r4'];

describe('files from real writers', () => {
  it.each([
    ...['csv', 'csv.gz', 'csv.zip', 'xlsx'].map((ending) => [`pandas.${ending}`, {}, ABC, WORDS, INDEX]),
    ...['utf16.tsv', 'columns.json', 'split.json'].map((ending) => [`pandas-${ending}`, {}, ABC, WORDS, INDEX]),
    ...['r.csv', 'r-csv2.csv', 'r-table.txt'].map((name) => [name, {}, ABC, WORDS, ['1', '2', '3', '4']]),
    ...['f8', 'f4', 'f2', 'fortran', 'big-endian'].map((kind) => [
      `numpy-${kind}.npy`,
      { labelsFile: file('numpy-labels.npy') },
      undefined,
      WORDS,
      undefined,
    ]),
    ...['scipy.mat', 'scipy-rows.mat', 'octave-v7.mat'].map((name) => [name, {}, undefined, WORDS, undefined]),
    ...['scipy-sparse.mat', 'octave-v6.mat'].map((name) => [name, {}, undefined, CLASSES, undefined]),
    ['pandas-records.json', {}, ABC, WORDS, undefined],
    ['pandas-sheets.xlsx', { sheet: 'train' }, ABC, WORDS, undefined],
    ['pandas-sheets.xlsx', { sheet: 2 }, ABC, WORDS, undefined],
    ['pandas-unnamed.csv', { labels: 'optional' }, ['0', '1', '2'], undefined, ['0', '1', '2', '3']],
    ['pandas.jsonl', {}, undefined, WORDS, IDS],
    ['duckdb-snappy.parquet', {}, ABC, WORDS, IDS],
    ['numpy.npz', {}, undefined, WORDS, [0n, 1n, 2n, 3n].map((i) => String(2n ** 62n + i))],
    ['numpy-compressed.npz', { variable: 'X_train' }, undefined, WORDS, undefined],
    ['numpy.txt', { labels: 'none' }, ABC, undefined, undefined],
    ['sklearn.svm', {}, ['0', '1', '2'], CLASSES, undefined],
  ])('reads %s', async (name, options, featureNames, labels, ids) => {
    const data = await readDataset(file(name), options);
    expect([data.rows.rows, data.rows.columns, values(data)]).toEqual([4, 3, X]);
    expect([data.featureNames, data.labels, data.ids]).toEqual([featureNames, labels, ids]);
  });

  it.each(['numpy-i8.npy', 'numpy-i2.npy'])('reads the integers of %s', async (name) => {
    expect(values(await readDataset(file(name), { labels: 'none' }))).toEqual(X.map((x) => 8 * x));
  });

  it.each([
    ['numpy-f4.npy', Float32Array],
    ['scipy-rows.mat', Float32Array],
    ['duckdb-lists.parquet', Float32Array],
    ['numpy-f8.npy', Float64Array],
  ])('keeps the precision of %s', async (name, type) => {
    expect((await readDataset(file(name), { labels: 'none' })).rows.data).toEqual(type.from(X));
  });

  it('reads lists of labels, and every row group, from Parquet', async () => {
    const { labels } = await readDataset(file('duckdb-lists.parquet'));
    expect(labels).toEqual([['café', 'all'], ['007', 'all'], [], ['b', 'all']]);
    expect(values(await readDataset(file('duckdb-groups.parquet')))).toEqual([...Array(2100).keys()]);
  });

  it('reads the same table from each format', async () => {
    for (const name of ['pandas.xlsx', 'r-csv2.csv', 'pandas-split.json']) {
      const { columns } = await readTable(file(name));
      expect(columns.map((column) => column.values)).toEqual([
        [1.5, 0.25, 0, 8],
        [-2, 1000, 4, 0],
        [0, 3, -0.125, 6],
        WORDS,
      ]);
    }
  });

  it.each([
    ['pandas-sheets.xlsx', {}, /"Test", "Train".*--sheet/],
    ['pandas-sheets.xlsx', { sheet: 'Other' }, /no sheet "Other"/],
    ['numpy-compressed.npz', {}, /"X_train" \(4 × 3\).*--variable/],
    ['numpy-compressed.npz', { variable: 'X_test', label: 'y_train' }, /"y_train" is 4, but there are 2 examples/],
    ['numpy-objects.npy', {}, /pickled/],
    ['numpy-f8.npy', {}, /--labels FILE/],
    ['numpy-kernels.npy', {}, /4 × 3 × 2.*kernels/],
    ['octave-text.mat', {}, /save -v7/],
    ['scipy-rows.mat', { variable: 'notes' }, /struct/],
  ])('refuses %s with %j', async (name, options, message) => {
    await expect(readDataset(file(name), options)).rejects.toMatchObject(refusal(message));
  });

  it.each(['pandas.csv.gz', 'pandas.xlsx', 'numpy.npz', 'numpy-f8.npy', 'octave-v7.mat', 'duckdb-snappy.parquet'])(
    'notices that %s is cut short',
    async (name) => {
      const bytes = file(name).bytes.subarray(0, -30);
      await expect(readDataset({ name, bytes })).rejects.toMatchObject(refusal(/damaged or cut short/));
    },
  );
});

describe('MATLAB files', () => {
  it('turns a cell array into lists that count from 0', async () => {
    expect(await readDataset(file('octave-lists.mat'))).toMatchObject({
      relevant: [[2], [], [0, 3], [0]],
      irrelevant: [[1, 3], [], [1], [1, 2]],
    });
    const data = await readDataset(file('numpy-f8.npy'), { labelsFile: file('octave-relevant.mat') });
    expect([data.relevant, data.irrelevant]).toEqual([[[2], [], [0, 3], [0]], undefined]);
  });

  it("reads MATLAB's sparse logicals", async () => {
    // As SciPy reads it, with an example in each column.
    const columns = [
      [1, 0, 0, 0, 0],
      [1, 0, 0, 0, 0],
      [1, 1, 1, 0, 0],
      [0, 0, 0, 0, 0],
    ];
    expect(values(await readDataset(file('exports/logical_sparse.mat'), { labels: 'none' }))).toEqual(columns.flat());
  });

  it('says how to save a v7.3 file again', async () => {
    const header = `${'MATLAB 7.3 MAT-file'.padEnd(124)}\0\x02IM`;
    await expect(read(header)).rejects.toMatchObject(refusal(/v7\.3.*'-v7'/));
  });

  it('keeps its orientation when labels are not wanted', async () => {
    expect(values(await readDataset(file('scipy-rows.mat'), { labels: 'none' }))).toEqual(X);
  });
});

describe('kernels', () => {
  const testKernel = (k) => ({
    rows: 3,
    columns: 4,
    data: Float64Array.from({ length: 12 }, (_, at) => 100 * (at % 4) + 10 * Math.floor(at / 4) + k),
  });

  it('gives one row for each example, whatever the format', async () => {
    const options = { trainingRows: 4, labels: 'optional' };
    const mat = await readKernels(file('octave-kernels.mat'), { ...options, variable: 'Ktest' });
    expect(mat).toMatchObject({ kernels: [testKernel(0), testKernel(1)], labels: ['3', '2', '1'] });
    expect((await readKernels(file('numpy-kernels.npy'), options)).kernels).toEqual(mat.kernels);
    expect((await readKernels(file('numpy-kernel.npy'), options)).kernels).toEqual([testKernel(0)]);
  });

  it('reads training kernels with their labels', async () => {
    const { kernels, labels } = await readKernels(file('octave-kernels.mat'), { variable: 'Ktrain' });
    expect([kernels.length, kernels[0].data[1], labels]).toEqual([2, 1.5 * 0.25 - 2 * 1000, CLASSES]);
    const csv = await readKernels(text('2,0.5\n0.5,3\n'), { labelsFile: text('a\nb\n') });
    expect([[...csv.kernels[0].data], csv.labels]).toEqual([
      [2, 0.5, 0.5, 3],
      ['a', 'b'],
    ]);
  });

  it('refuses a shape that does not fit', async () => {
    await expect(readKernels(file('numpy-kernels.npy'))).rejects.toMatchObject(refusal(/4 × 3 × 2.*n × n/));
    await expect(readKernels(file('pandas.csv'))).rejects.toMatchObject(refusal(/3 columns.*4 training/));
  });
});

describe('JSON', () => {
  it.each([
    '[{"a": 1, "b": 2, "label": "x"}, {"label": "y", "b": 4, "a": 3}]',
    '{"a": [1, 3], "b": [2, 4], "label": ["x", "y"]}',
    '{"count": 2, "data": [{"v": [1, 2], "label": "x"}, {"v": [3, 4], "label": "y"}]}',
    '{"v": {"a": 1, "b": "2"}, "label": "x"}\n\n{"v": {"a": 3, "b": 4}, "label": "y"}',
    '[\n[1, 2, "x"],\n[3, 4, "y"]\n]',
  ])('reads %s', async (json) => {
    const data = await read(json);
    expect([values(data), data.labels]).toEqual([
      [1, 2, 3, 4],
      ['x', 'y'],
    ]);
  });

  it("keeps long ids, and takes Python's NaN as missing", async () => {
    const data = await read('[{"id": 9007199254740993, "a": NaN, "label": "NaN!"}, {"id": 1, "a": 2, "label": "b"}]', {
      missing: 'mean',
    });
    expect([data.ids[0], values(data), data.labels[0]]).toEqual(['9007199254740993', [2, 2], 'NaN!']);
  });

  it.each([
    ['{"v": [1, 2]}\n{"v": [1]}', /list of 1 at line 2, column "v"/],
    ['{"v": [1, 2]}\n{"v": [1, 2', /not valid JSON at line 2/],
    ['{"a": 1}\n{"a": 1, "b": 2}', /missing at line 1, column "b"/],
    [`${'{"a":'.repeat(5000)}1${'}'.repeat(5000)}`, /levels of nesting/],
  ])('refuses bad JSON, case %#', async (json, message) => {
    await expect(read(json, { labels: 'none', missing: 'error' })).rejects.toMatchObject(refusal(message));
  });
});

describe('SVMlight', () => {
  it('does not shift a test file that uses neither the first nor the last feature', async () => {
    const { featureNames: features } = await readDataset(file('sklearn.svm'));
    expect(values(await read('1 1:5\n2\n', { features }))).toEqual([0, 5, 0, 0, 0, 0]);
  });

  it('reads several labels, and says that qid is not used', async () => {
    const data = await read('1,2 qid:1 2:5 # note\n3 qid:1 1:7\n');
    expect([values(data), data.labels]).toEqual([
      [0, 5, 7, 0],
      [['1', '2'], ['3']],
    ]);
    expect(data.warnings).toEqual([expect.stringContaining('qid')]);
  });

  it('refuses a huge index before it allocates', async () => {
    await expect(read('1 4000000000:1\n')).rejects.toMatchObject(refusal(/more than 200,000 columns/));
  });
});
