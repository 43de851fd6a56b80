import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { train } from '@mlrank/core';
import { readDataset, readTable } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { fitMultinom } from '@mlrank/nnet';
import { beforeAll, describe, expect, it } from 'vitest';
import { cellsOf, json, mlrank, output, read, refusal, useFolder } from './helpers.js';

useFolder('wine-train.csv');

const writeLines = (path, records) => writeFileSync(path, records.map((record) => JSON.stringify(record)).join('\n'));

beforeAll(async () => {
  writeFileSync('docs.csv', 'doc,a,b\nleft,0,0\nmiddle,5,1\nright,9,0\n');
  writeFileSync('asked.csv', 'name,a,b\nq1,8,0\n');
  await output('train wine-train.csv -o model.json');
});

describe('ids', () => {
  it('are kept by search, whatever their column is called', async () => {
    const [header, first] = cellsOf(await output('search euclidean --corpus docs.csv --queries asked.csv -k 1'));
    expect([header.length, ...first.slice(0, 3)]).toEqual([5, 'q1', '1', 'right']);
  });

  it('join judgments when they are numbers', async () => {
    writeFileSync('numbered.csv', 'doc_id,a\n3,0\n2,5\n1,9\n');
    writeFileSync('numbered-queries.csv', 'qid,a\n1,8\n');
    writeFileSync('numbered.qrels', '1 0 1 1\n');
    const { map } = await json(
      'test euclidean --corpus numbered.csv --queries numbered-queries.csv --qrels numbered.qrels',
    );
    expect(map).toBe(1);
  });

  it('point to the flag for the queries', async () => {
    writeFileSync('wide.csv', 'name,note,a,b\nq1,x,8,0\n');
    const message = await refusal('search euclidean --corpus docs.csv --queries wide.csv --query-id nme');
    expect(message).toContain('For the queries alone, use --query-id.');
  });
});

it('ignores columns that only the corpus has', async () => {
  writeLines(
    'corpus.jsonl',
    [0, 1, 2].map((i) => ({ _id: `d${i}`, title: 't', text: 'x', year: 1990 + i, embedding: [i, 1] })),
  );
  writeLines('queries.jsonl', [{ _id: 'q', text: 'x', lang: 'en', embedding: [2, 1] }]);
  const found = await output('search euclidean --corpus corpus.jsonl --queries queries.jsonl --ignore title,text,year');
  expect(cellsOf(found).map((cells) => cells[2])).toEqual(['item', 'd2', 'd1', 'd0']);
});

describe('the name of an output', () => {
  it('chooses .npy for transform', async () => {
    await output('transform model.json wine-train.csv -o z.npy');
    const expected = cellsOf(await output('transform model.json wine-train.csv')).slice(1);
    const { rows } = await readDataset({ name: 'z.npy', bytes: readFileSync('z.npy') }, { labels: 'none' });
    expect([...rows.data]).toEqual(expected.flatMap((cells) => cells.slice(1).map(Number)));
  });

  it('chooses a TREC run for search', async () => {
    await output('search euclidean --corpus docs.csv --queries asked.csv -o run.trec');
    expect(read('run.trec')).toMatch(/^q1 Q0 right 1 /);
  });

  it('draws a warning if it promises another format', async () => {
    const { stderr } = await mlrank('transform model.json wine-train.csv -o z.xlsx');
    expect([existsSync('z.xlsx'), stderr]).toEqual([true, expect.stringContaining('z.xlsx holds CSV')]);
  });
});

it('gathers a list flag that is given twice', async () => {
  const { byK } = await json('test model.json --corpus wine-train.csv -k 1 -k 3,5');
  expect(byK.map(({ k }) => k)).toEqual([1, 3, 5]);
  const { settings } = await json('train wine-train.csv --kernel linear --kernel rbf --max-passes 2');
  expect(settings.kernels.map(({ type }) => type)).toEqual(['linear', 'rbf']);
});

it('warns wherever a zero metric is used', async () => {
  await output('train wine-train.csv -C 0.0001 --shortlist off -o zero.json');
  const uses = ['transform zero.json wine-train.csv', 'search zero.json --corpus wine-train.csv', 'export zero.json'];
  for (const line of uses) expect((await mlrank(line)).stderr).toContain('is a zero metric');
});

it('says which commands take the word euclidean', async () => {
  expect(await refusal('transform euclidean wine-train.csv')).toContain('Only test, search and report');
});

it('reads files into what the libraries take', async () => {
  writeFileSync('tags.csv', 'a,label\n0,x;y\n1,x\n5,z\n6,z;w\n');
  const tagged = train(await readDataset(fromPath('tags.csv'), { labelSeparator: ';' }), { C: 10 });
  const command = await json('train tags.csv --label-separator ; -C 10');
  expect(tagged.diagnostics.objective).toBe(command.objective);

  const formula = 'factor(label)~alcohol+hue';
  const { deviance } = fitMultinom({ table: await readTable(fromPath('wine-train.csv')), formula });
  expect(deviance).toBe((await json(`fit multinom wine-train.csv --formula ${formula}`)).deviance);
});

it('hints where kernels and features may be confused', async () => {
  expect(await refusal('train wine-train.csv --regularizer 3')).toContain('as in --kernel rbf');
  writeFileSync('gram.csv', 'a,b,c,d,label\n2,1,0,0,x\n1,2,0,0,x\n0,0,2,1,y\n0,0,1,2,y\n');
  expect((await mlrank('train gram.csv')).stderr).toContain('give --kernel precomputed');
});
