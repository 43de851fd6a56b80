import { readDataset } from '@mlrank/io';
import { describe, expect, it } from 'vitest';
import { file, read, refusal, text, values } from './helpers.js';

const lines = (...rows) => rows.map((row) => JSON.stringify(row)).join('\n');
const TWO_LISTS = lines({ a: [1, 2], b: [3, 4, 5], label: 'x' }, { a: [6, 7], b: [8, 9, 10], label: 'y' });

describe('a vector', () => {
  const content = 'id,year,embedding,label\nr1,1999,"[1, 2]",x\nr2,2001,"[3, 4]",y\n';

  it('is alone the features, and the notes say so', async () => {
    const data = await read(content);
    expect([values(data), data.vectorColumn, data.featureNames]).toEqual([[1, 2, 3, 4], 'embedding', undefined]);
    expect(data.notes).toEqual([expect.stringMatching(/"embedding" alone .* without "year".*--no-vector/)]);
  });

  it('draws no warning for the title and text that it stands for', async () => {
    const rows = ['a', 'b'].map((id, at) => ({ id, title: `On ${id}`, text: `All about ${id}`, vector: [at, 1] }));
    const data = await read(lines(...rows), { labels: 'none' });
    expect([values(data), data.warnings]).toEqual([[0, 1, 1, 1], []]);
  });

  it('is the dense one, beside a sparse one', async () => {
    const rows = [1, 2].map((id) => ({ id, values: [id, 7], sparse_values: { indices: [1, 5], values: [0.1, 0.2] } }));
    expect(values(await read(lines(...rows), { labels: 'none' }))).toEqual([1, 7, 2, 7]);
  });

  it('is joined by the other columns on request, and for a model that was trained so', async () => {
    const joined = await read(content, { vector: false });
    expect([values(joined), joined.warnings]).toEqual([[1999, 1, 2, 2001, 3, 4], []]);
    for (const features of [joined.featureNames, 3])
      expect(values(await read(content, { features }))).toEqual(values(joined));
  });

  it.each([
    [{ vector: 'B' }, [3, 4, 5, 8, 9, 10]],
    [{ vector: 1 }, [1, 2, 6, 7]],
    [{ features: 3 }, [3, 4, 5, 8, 9, 10], /does not use: "a"/],
    [{}, [1, 2, 3, 4, 5, 6, 7, 8, 9, 10], /"a", "b" together.*--vector/],
  ])('is chosen among several lists by %j', async (options, numbers, warning = undefined) => {
    const data = await read(TWO_LISTS, options);
    expect([values(data), data.warnings]).toEqual([numbers, warning ? [expect.stringMatching(warning)] : []]);
  });

  it.each([
    [
      { tokens: [7, 8, 9], vector: [1, 2] },
      { tokens: [7, 8, 9], vector: [3, 4] },
    ],
    [
      { tokens: [7], v: [1, 2] },
      { tokens: [7, 8], v: [3, 4] },
    ],
    [
      { ids: [7, 8], tags: ['a'], emb: [1, 2] },
      { ids: [7, 8], tags: [], emb: [3, 4] },
    ],
  ])('is told from other lists by its name or its even length, case %#', async (...rows) => {
    expect(values(await read(lines(...rows), { labels: 'none' }))).toEqual([1, 2, 3, 4]);
  });

  it.each([
    [{ vector: 'year' }, /--vector needs .* column "year"/],
    [{ vector: 'emb' }, /no column "emb" for --vector/],
  ])('is refused with %j', async (options, message) => {
    await expect(read(content, options)).rejects.toMatchObject(refusal(message));
  });

  it('is z1, z2 and so on where transform wrote them', async () => {
    expect(values(await read('id,label,z1,z2,year\nr,x,1,2,1999\n'))).toEqual([1, 2]);
    expect(values(await read('z1,z2,x1,label\n1,2,3,x\n'))).toEqual([1, 2, 3]);
  });

  it('is asked for by name if its cells are not whole lists', async () => {
    await expect(read(`id,embedding\nr,${'AAAAQA+/'.repeat(20)}\n`)).rejects.toMatchObject(refusal(/not a whole list/));
    await expect(read('id,v\nr,"[0.5, 0.25, 1.5, 0."\n')).rejects.toMatchObject(refusal(/line 2.*not a whole list/));
  });
});

describe('columns beside a vector', () => {
  it('ride along with their types, without the rows that are dropped', async () => {
    const content = lines(
      { id: 1, v: [1, 2], meta: { year: 1999, zip: '007' }, tags: ['a'], seen: true, never: null, skip: 1 },
      { id: 2, v: null, meta: { year: 2000, zip: '8' }, tags: ['b'], seen: true },
      { id: 3, v: [3, 4], meta: { zip: '9' }, tags: [], seen: false },
    );
    const data = await read(content, {
      labels: 'none',
      metadata: true,
      missing: 'drop',
      ignore: ['skip'],
      categories: ['tags'],
    });
    expect(data.hasNumericIds).toBe(true);
    expect(data.metadata).toEqual([
      { name: 'meta.year', path: ['meta', 'year'], type: 'number', values: [1999, null] },
      { name: 'meta.zip', path: ['meta', 'zip'], type: 'text', values: ['007', '9'] },
      { name: 'tags', type: 'list', values: [['a'], []] },
      { name: 'seen', type: 'boolean', values: [true, false] },
    ]);
  });

  it('keep the spelling of codes and of text that looks like a list', async () => {
    const content =
      'id,label,v,zip,n,title\n1,x,[1],007,1.5,[1]\n2,x,[2],12,,Two\n3,y,[3],13,2,NA\n4,y,[4],14,3,Four\n';
    const { metadata, hasNumericIds } = await read(content, { metadata: true });
    expect([hasNumericIds, ...metadata.map((column) => column.values)]).toEqual([
      undefined,
      ['007', '12', '13', '14'],
      [1.5, null, 2, 3],
      ['[1]', 'Two', 'NA', 'Four'],
    ]);
  });

  it("are no label if they are a document's words", async () => {
    const data = await read('id,text,v\nr1,Some words,[1]\nr2,Others,[2]\n', { labels: 'optional', texts: true });
    expect([data.labels, data.texts]).toEqual([undefined, ['Some words', 'Others']]);
  });
});

describe('rows far down a file', () => {
  const ROWS = 150_000;
  const long = (first, last) => `a,b,label\n${`${first},2,x\n`.repeat(ROWS)}${last},2,y\n`;

  it('change the decimal mark of those above', async () => {
    const content = long('1.234', '"0,5"');
    const { rows } = await read(content);
    expect([rows.rows, rows.data[0], rows.data.at(-2)]).toEqual([ROWS + 1, 1234, 0.5]);
  });

  it('are named by their line', async () => {
    await expect(read(long('1', '1x'))).rejects.toMatchObject(refusal(`"1x" at line ${ROWS + 2}, column "a"`));
  });

  it('may add a column', async () => {
    const data = await read(`${'{"a": 1}\n'.repeat(40_000)}{"a": 2, "b": 3}`, { labels: 'none' });
    expect([data.featureNames, values(data).slice(-4)]).toEqual([
      ['a', 'b'],
      [1, Number.NaN, 2, 3],
    ]);
  });

  it('show the encoding', async () => {
    const data = await read(Buffer.from(`${long('1', '1')}1,2,\xe9\n`, 'latin1'));
    expect([data.labels.at(-1), data.warnings]).toEqual(['é', [expect.stringContaining('windows-1252')]]);
  });
});

describe('a column named index', () => {
  it('is a feature unless it numbers the rows', async () => {
    const table = (cells) => `index,a,label\n${cells.map((cell) => `${cell},1,x\n`).join('')}`;
    expect((await read(table([5, 0, 3]))).featureNames).toEqual(['a']);
    for (const cells of [
      [1, 1, 2],
      [0.5, 1, 2],
    ])
      expect((await read(table(cells))).featureNames).toEqual(['index', 'a']);
    expect((await read(table([0, 1, 2]), { features: ['index', 'a'] })).rows.columns).toBe(2);
  });
});

describe('ids from a second file', () => {
  const readWith = (content, options) =>
    readDataset(file('numpy-f8.npy'), { labels: 'none', idsFile: text(content, 'ids.txt'), ...options });

  it.each([
    'a b\n007\nc\nd\n',
    'id\na b\n007\nc\nd\n',
    'filename\na b\n007\nc\nd\n',
    'title,doc_id\nx,a b\ny,007\nx,c\ny,d\n',
    ',id\n0,a b\n1,007\n2,c\n3,d\n',
    '["a b", "007", "c", "d"]',
    lines(...['a b', '007', 'c', 'd'].map((_id) => ({ _id, text: 'words' }))),
  ])('come from %j', async (content) => {
    expect((await readWith(content)).ids).toEqual(['a b', '007', 'c', 'd']);
  });

  it('come from an array, and then join a file of labels', async () => {
    const options = { idsFile: text('w\nx\ny\nz\n'), labelsFile: text('id,label\nz,1\ny,2\nx,3\nw,4\n') };
    expect((await readDataset(file('numpy-f8.npy'), options)).labels).toEqual(['4', '3', '2', '1']);
    const { ids } = await readDataset(file('numpy-f8.npy'), { labels: 'none', idsFile: file('numpy-labels.npy') });
    expect(ids).toEqual(['café', '007', 'café', 'b']);
  });

  it.each([
    ['a\nb\nc\nd\ne\n', /ids.txt: It has 5 ids, but the data has 4 rows/],
    [lines(...[1, 2, 3, 4].map((n) => ({ a: `a${n}`, b: `b${n}` }))), /which column has the ids.*--id/],
  ])('are refused from %j', async (content, message) => {
    await expect(readWith(content)).rejects.toMatchObject(refusal(message));
  });

  it('are not taken from a file of labels alone', async () => {
    for (const labelsFile of [file('numpy-labels.npy'), file('octave-relevant.mat')])
      expect((await readDataset(file('numpy-f8.npy'), { labels: 'none', labelsFile })).ids).toBeUndefined();
    for (const labels of ['x\ny\nx\ny\n', '4\n3\n2\n1\n', 'label\nw\nx\ny\nz\n'])
      expect(
        (await readDataset(file('numpy-f8.npy'), { labels: 'none', labelsFile: text(labels) })).ids,
      ).toBeUndefined();
  });
});
