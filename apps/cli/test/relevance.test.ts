import { copyFileSync, writeFileSync } from 'node:fs';
import { euclidean, evaluate, train } from '@mlrank/core';
import { readLabelled } from '@mlrank/fixtures';
import { encodeArrays } from '@mlrank/io';
import { beforeAll, describe, expect, it } from 'vitest';
import { cellsOf, json, mlrank, read, refusal, useFolder, writeCells } from './helpers.js';

useFolder('wine-test.csv');
const { rows, labels, featureNames } = readLabelled('wine-test');
const all = [...rows.keys()];
const LABELLED = 'train wine-test.csv -C 10';

function writeQrels(path, queries, items, grade) {
  const lines = queries.flatMap((q) =>
    items.flatMap((i) => (grade(q, i) === undefined ? [] : `r${q} 0 r${i} ${grade(q, i)}\n`)),
  );
  writeFileSync(path, lines.join(''));
}

const writeRows = (path, indices, id = 'id') =>
  writeCells(path, [[id, ...featureNames], ...indices.map((i) => [`r${i}`, ...rows[i]])]);

describe('judgments', () => {
  const [asked, items] = [all.slice(0, 10), all.slice(10)];
  const part = (indices) => ({ rows: indices.map((i) => rows[i]), labels: indices.map((i) => labels[i]) });
  beforeAll(() => {
    writeRows('all.csv', all);
    writeRows('corpus.csv', items);
    writeRows('queries.csv', asked, 'topic');
    writeQrels('same.qrels', asked.slice(0, 6), items, (q, i) => (labels[q] === labels[i] ? 1 : undefined));
  });

  it('score only the judged queries, on unscaled vectors', async () => {
    const corpus = part(items);
    const expected = evaluate(euclidean(corpus, { scale: 'none' }), { corpus, queries: part(asked.slice(0, 6)) });
    const scores = await json(
      'test euclidean --corpus corpus.csv --queries queries.csv --query-id topic --qrels same.qrels',
    );
    expect(scores).toMatchObject({ queries: 6, map: expect.closeTo(expected.map, 12) });
  });

  it('choose the queries of a search', async () => {
    const { data } = await json(
      'search euclidean --corpus corpus.csv --queries queries.csv --query-id topic --qrels same.qrels -k 1',
    );
    expect(data.map(([query]) => query)).toEqual(['r0', 'r1', 'r2', 'r3', 'r4', 'r5']);
  });

  it('give explicit lists when rows query one another', async () => {
    const isListed = (q, i) => q !== i && (q + i) % 3 > 0;
    writeQrels('lists.qrels', all, all, (q, i) => (isListed(q, i) ? Number(labels[q] === labels[i]) : undefined));
    const side = (same) => all.map((q) => all.filter((i) => isListed(q, i) && (labels[q] === labels[i]) === same));
    const expected = train({ rows, relevant: side(true), irrelevant: side(false) }, { C: 10 });
    const { objective } = await json('train all.csv --qrels lists.qrels --unjudged ignore --scale zscore -C 10');
    expect(objective).toBeCloseTo(expected.diagnostics.objective, 9);
  });

  it('name rows without ids from 1, and are refused if they count from 0', async () => {
    writeFileSync('from-1.qrels', '1 0 2 1\n');
    writeFileSync('from-0.qrels', '1 0 0 1\n');
    expect((await mlrank('test euclidean --corpus wine-test.csv --qrels from-1.qrels')).stderr).toContain(
      'count from 1',
    );
    expect(await refusal('test euclidean --corpus wine-test.csv --qrels from-0.qrels')).toContain('names row 0');
  });
});

describe('labels', () => {
  it('may be several to a row', async () => {
    const sets = labels.map((label, i) => (i % 4 === 0 ? [label, 'extra'] : [label]));
    writeCells('tags.csv', [[...featureNames, 'label'], ...rows.map((row, i) => [...row, sets[i].join('|')])]);
    const { objective } = await json('train tags.csv --label-separator | -C 10');
    expect(objective).toBe(train({ rows, labels: sets }, { C: 10 }).diagnostics.objective);
    expect((await json('test euclidean --corpus tags.csv')).warnings[0]).toContain('--label-separator');
  });

  it('may be absent from some rows, which are left out and reported', async () => {
    const [header, ...cells] = cellsOf(read('wine-test.csv'));
    writeCells('gaps.csv', [header, [...rows[3].map((value) => 9 * value), ''], ...cells]);
    const { objective, warnings } = await json('train gaps.csv -C 10');
    expect(objective).toBe((await json(LABELLED)).objective);
    expect(warnings.join()).toContain('No label in 1 of 37 rows');
  });

  it('may come from a second file, or from a numbered column', async () => {
    writeFileSync('x.npy', await encodeArrays({ X: { shape: [rows.length, 13], data: rows.flat() } }, 'npy'));
    writeCells('y.csv', [['label'], ...labels.map((label) => [label])]);
    writeCells(
      'uci.data',
      rows.map((row, i) => [labels[i].at(-1), ...row]),
    );
    const { objective } = await json(LABELLED);
    expect((await json('train x.npy --labels y.csv -C 10')).objective).toBe(objective);
    expect((await json('train uci.data --label 1 -C 10 -o uci.json')).objective).toBe(objective);
    const voted = await json('predict uci.json x.npy --corpus uci.data --label 1 --no-query-label -k 1');
    expect(voted.data.map(([, label]) => `class_${label}`)).toEqual(labels);
    expect((await json('test uci.json --corpus uci.data --queries uci.data --label 1')).queries).toBe(36);
    expect(
      (await json('test uci.json --corpus x.npy --labels y.csv --queries x.npy --query-labels y.csv')).queries,
    ).toBe(36);
  });
});

describe('MATLAB files', () => {
  it('give relevant and irrelevant lists', async () => {
    copyFileSync(new URL('../../../packages/io/test/files/octave-lists.mat', import.meta.url), 'lists.mat');
    const expected = train(
      {
        rows: [
          [1.5, -2, 0],
          [0.25, 1000, 3],
          [0, 4, -0.125],
          [8, 0, 6],
        ],
        relevant: [[2], [], [0, 3], [0]],
        irrelevant: [[1, 3], [], [1], [1, 2]],
      },
      { C: 10 },
    );
    expect(await json('train lists.mat -C 10')).toMatchObject({
      objective: expected.diagnostics.objective,
      skipped: 1,
    });
    writeCells('three.csv', [
      [1, 2, 3],
      [4, 5, 7],
      [7, 8, 8],
    ]);
    expect(await refusal('test euclidean --corpus three.csv --queries lists.mat')).toContain(
      'Query 1 lists 4 as irrelevant',
    );
  });

  it('give precomputed kernels, to train and to test', async () => {
    const [known, fresh] = [all.slice(0, 24), all.slice(24)];
    const rbf = (width) => (i, j) =>
      Math.exp(-((rows[i][6] - rows[j][6]) ** 2 + (rows[i][0] - rows[j][0]) ** 2) / width);
    const functions = [rbf(1), rbf(4)];
    const array = (columns) => ({
      shape: [24, columns.length, 2],
      data: known.flatMap((i) => columns.flatMap((j) => functions.map((kernel) => kernel(i, j)))),
    });
    const classes = (indices) => ({ shape: [indices.length], data: indices.map((i) => Number(labels[i].at(-1))) });
    const arrays = { Ktrain: array(known), Ytrain: classes(known), Ktest: array(fresh), Ytest: classes(fresh) };
    writeFileSync('k.mat', await encodeArrays(arrays, 'mat'));
    const examples = (indices) => ({
      kernels: functions.map((kernel) => indices.map((i) => known.map((j) => kernel(j, i)))),
      labels: indices.map((i) => labels[i]),
    });
    const expected = train(examples(known), { C: 10 });
    for (const flag of ['--regularizer 3', '--kernel precomputed']) {
      const { objective } = await json(`train k.mat --variable Ktrain ${flag} -C 10 -o k.json`);
      expect(objective).toBe(expected.diagnostics.objective);
    }
    const scores = await json('test k.json --corpus k.mat --variable Ktrain --queries k.mat --query-variable Ktest');
    expect(scores.map).toBe(evaluate(expected, { corpus: examples(known), queries: examples(fresh) }).map);
    expect((await json('inspect k.json')).kernelShares).toEqual(expected.kernelShares);
  });
});
