import { dataPath, readLabelled } from '@mlrank/fixtures';
import { readDataset } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { describe, expect, it } from 'vitest';
import { read, refusal, text, values } from './helpers.js';

describe('columns', () => {
  it.each(['wine', 'digits-test', 'ionosphere-test', 'balance-test'])(
    'reads %s as a plain split does',
    async (name) => {
      const { rows, labels, featureNames } = readLabelled(name);
      const data = await readDataset(fromPath(dataPath(`${name}.csv`)));
      expect(values(data)).toEqual(rows.flat());
      expect(data).toMatchObject({ labels, featureNames, warnings: [] });
    },
  );

  it("matches a model's features by name, in any order", async () => {
    const data = await read('B ,extra,quality,a\n2,9,good,1\n', { features: ['a', 'b'], defaultLabel: 'quality' });
    expect(data).toMatchObject({ featureNames: ['a', 'b'], labels: ['good'], labelColumn: 'quality' });
    expect([values(data), data.warnings]).toEqual([[1, 2], [expect.stringContaining('"extra"')]]);
    expect(values(await read('x,X\n1,2\n', { features: ['X', 'x'], labels: 'optional', defaultLabel: 'y' }))).toEqual([
      2, 1,
    ]);
  });

  it('keeps unwanted labels out of the features, and takes distinct text as ids', async () => {
    expect(values(await read('a,class\n1,7\n', { labels: 'none' }))).toEqual([1]);
    const data = await read('doc,a\nd1,1\nd2,2\n', { labels: 'none' });
    expect([values(data), data.labels, data.ids, data.idColumn]).toEqual([[1, 2], undefined, ['d1', 'd2'], 'doc']);
  });

  it.each([
    ['a,c,label\n1,2,x\n', { features: ['a', 'b'] }, /lacks 1 column.*"b"/],
    ['a,label\n1,x\n', { features: 2 }, /1 feature, but the model or corpus has 2/],
    ['a,b\n1,2\n', {}, /"a", "b".*--label/],
    ['a,b\n1,2\n3,4\n5,6x\n', {}, /"6x" at line 4/],
    ['a,note,label\n1,hi,x\n', { categories: false }, /text in column "note".*--ignore "note"/],
    ['v,note,label\n"[1,2]",hi,x\n', { vector: false }, /text in column "note"/],
    ['a,class,label\n1,2,3\n', {}, /could be the label/],
    ['a,label\n1,x\n', { label: 'kind' }, /no column "kind" for --label/],
    ['id,a,label\n,1,x\n', {}, /id at line 2.*empty/],
    ['a,label\n1,x\n', { lable: 'a' }, /no option "lable"/],
    ['a,label\n1,x\n', { label: 0 }, /a number from 1/],
  ])('refuses %j with %j', async (content, options, message) => {
    await expect(read(content, options)).rejects.toMatchObject(refusal(message));
  });
});

describe('missing cells', () => {
  const gaps = (mark) => `id,a,b,label\nr1,1,0.1,x\nr2,${mark},0.1,y\nr3,4,0.1,z\n`;

  it.each(['', 'NA', 'NaN', '?', '#N/A'])('names the place of %j', async (mark) => {
    await expect(read(gaps(mark), { missing: 'error' })).rejects.toMatchObject(
      refusal(/line 3, column "a".*--missing drop.*--missing mean/),
    );
  });

  it('keeps gaps and text for the model, and fills in only numbers', async () => {
    const content = 'a,plan,zip,label\n1,pro,01,x\n,basic,02,y\n\n3,NA,01,x\n';
    const { rows, lines } = await read(content, { categories: ['zip'], lines: true });
    expect([...rows.data]).toEqual([1, 0, 0, Number.NaN, 1, 1, 3, Number.NaN, 0]);
    expect([rows.levels, lines]).toEqual([
      [null, ['pro', 'basic'], ['01', '02']],
      [2, 3, 5],
    ]);
    expect(values(await read(content, { missing: 'mean' }))).toEqual([1, 0, 1, 2, 1, 2, 3, Number.NaN, 1]);
    expect((await read(content, { missing: 'drop' })).notes).toEqual(['Dropped 2 of 3 rows for missing values.']);
  });

  it('drops rows together with their labels and ids', async () => {
    const data = await read(gaps(''), { missing: 'drop' });
    expect(values(data)).toEqual([1, 0.1, 4, 0.1]);
    expect(data).toMatchObject({ labels: ['x', 'z'], ids: ['r1', 'r3'], droppedRows: [1] });
  });

  it('fills in its own means, or those of training', async () => {
    const own = await read(gaps('NA'), { missing: 'mean' });
    expect([values(own)[2], own.means]).toEqual([2.5, [2.5, 0.1]]);
    expect(values(await read('b,a,label\n1,,x\n', { missing: 'mean', features: ['a', 'b'], means: [7, 8] }))).toEqual([
      7, 1,
    ]);
  });
});

describe('labels', () => {
  it('keeps them as text, and reports those that are absent or look alike', async () => {
    const data = await read('a,label\n1,007\n2,__proto__\n3,Cat\n4,cat\n5,\n6,007 \n');
    expect(data.labels).toEqual(['007', '__proto__', 'Cat', 'cat', null, '007']);
    expect(data.warnings).toEqual(
      [/"007" and "007 "/, /"Cat" and "cat"/, /1 of 6 rows/].map((part) => expect.stringMatching(part)),
    );
  });

  it('does not split a list of labels at spaces', async () => {
    expect((await read('a\n1\n2\n', { labelsFile: text('class A\nclass B\n') })).labels).toEqual([
      'class A',
      'class B',
    ]);
  });

  it('splits several labels', async () => {
    const { labels } = await read('a,label\n1,x; y;x\n2,\n3,y;z\n', { labelSeparator: ';' });
    expect(labels).toEqual([['x', 'y'], [], ['y', 'z']]);
    const labelsFile = text('id,label\nr2,z\nr1,"x,y"\n');
    expect((await read('id,a\nr1,1\nr2,2\n', { labelsFile, labelSeparator: ',' })).labels).toEqual([['x', 'y'], ['z']]);
  });

  it.each([
    'big cat\nold dog\n',
    'species\nbig cat\nold dog\n',
    ',0\n0,big cat\n1,old dog\n',
    'id,class\nr2,old dog\nr9,fish\nr1,big cat\n',
    'r2\told dog\nr1\tbig cat\n',
    'Pets of 2024\nid,label\nr1,big cat\nr2,old dog\n',
    'file,kind\nr2,old dog\nr1,big cat\n',
    '["big cat", "old dog"]',
  ])('takes them from the file %j', async (content) => {
    const data = await read('id,a\nr1,1\nr2,2\n', { labelsFile: text(content) });
    expect([data.labels, data.ids]).toEqual([
      ['big cat', 'old dog'],
      ['r1', 'r2'],
    ]);
  });

  it.each([
    ['a\nb\na\n', /y.txt: It has 3 labels, but the data has 2 rows/],
    ['id,label\nq1,a\nq2,b\n', /None of its ids/],
    ['id,label\nr1,a\nr1,b\n', /"r1" twice/],
  ])('refuses the file %j', async (content, message) => {
    await expect(read('id,a\nr1,1\nr2,2\n', { labelsFile: text(content, 'y.txt') })).rejects.toMatchObject(
      refusal(message),
    );
  });
});

describe('ids and embeddings', () => {
  it('takes the one column that is named like an id, and says so', async () => {
    const data = await read('sample_id,a,kind\n7,1,x\n9,2,y\n');
    expect(data).toMatchObject({ ids: ['7', '9'], featureNames: ['a'], labels: ['x', 'y'] });
    expect(data.warnings).toEqual([expect.stringContaining('Took column "sample_id" as the ids')]);
    expect(await read('docId,a,kind\nd1,1,x\nd2,2,y\n')).toMatchObject({ ids: ['d1', 'd2'], labels: ['x', 'y'] });
    expect((await read('a,class_id\n1,x\n2,x\n')).labels).toEqual(['x', 'x']);
    expect((await read('acid,valid,label\n1,2,x\n')).featureNames).toEqual(['acid', 'valid']);
  });

  it('warns of a feature that is named like an id', async () => {
    const { featureNames, warnings } = await read('id,shop_id,a,label\n1,5,1,x\n');
    expect(featureNames).toEqual(['shop_id', 'a']);
    expect(warnings).toEqual([expect.stringContaining('features include column "shop_id"')]);
  });

  it('takes distinct text as ids only where labels are not required', async () => {
    const [distinct, repeated] = ['doc,a\np,1\nq,2\n', 'doc,a\np,1\np,2\n'];
    expect(await read(distinct, { labels: 'optional' })).toMatchObject({ ids: ['p', 'q'], idColumn: 'doc' });
    expect((await read(distinct)).labels).toEqual(['p', 'q']);
    expect((await read(repeated, { labels: 'optional' })).labels).toEqual(['p', 'p']);
  });

  it('finds the expected embedding among other columns', async () => {
    const data = await read('id,year,v\nr,1999,"[1, 2]"\n', { labels: 'none', features: 2, ignore: ['title'] });
    expect([...data.rows.data]).toEqual([1, 2]);
    expect(data.warnings).toEqual([expect.stringContaining('does not use: "year"')]);
    await expect(read('id,a\nr,1\n', { labels: 'none', ignore: ['title'] })).rejects.toThrow('no column "title"');
  });
});
