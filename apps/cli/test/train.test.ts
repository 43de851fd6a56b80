import { existsSync, writeFileSync } from 'node:fs';
import { evaluate, loadModel, train } from '@mlrank/core';
import { readLabelled } from '@mlrank/fixtures';
import { map } from '@mlrank/loss-map';
import { describe, expect, it } from 'vitest';
import { cellsOf, json, mlrank, output, read, refusal, useFolder, writeCells } from './helpers.js';

useFolder('wine-train.csv', 'wine-test.csv');
const [corpus, queries] = [readLabelled('wine-train'), readLabelled('wine-test')];
const SPLIT = '--corpus wine-train.csv --queries wine-test.csv';

describe('train and test', () => {
  it("give the library's model and scores", async () => {
    const expected = train(corpus, { loss: map, C: 100 });
    const { objective, xi, lowerBound, passes, status } = expected.diagnostics;
    expect(await json('train wine-train.csv --loss MAP -C 100 -o model.json')).toMatchObject({
      ...{ objective, xi, lowerBound, passes, status },
      seconds: expect.any(Number),
      settings: expected.settings,
    });
    expect(loadModel(read('model.json')).W).toEqual(expected.W);
    expect(await json(`test model.json ${SPLIT} -k 1,3,5`)).toEqual(
      evaluate(expected, { corpus, queries, k: [1, 3, 5] }),
    );
  });

  it('show learned scores beside the baseline, which the word euclidean gives alone', async () => {
    const { map: learned, baseline } = await json(`test model.json ${SPLIT}`);
    expect(await output(`test model.json ${SPLIT}`)).toMatch(
      new RegExp(`MAP +${baseline.map.toFixed(4)} +${learned.toFixed(4)}`),
    );
    expect(await json(`test euclidean ${SPLIT}`)).toMatchObject(baseline);
    expect((await json(`test euclidean ${SPLIT} --scale none`)).map).toBeLessThan(baseline.map);
  });

  it('match columns by name, and name one that is missing', async () => {
    const cells = cellsOf(read('wine-test.csv'));
    writeCells(
      'reversed.csv',
      cells.map((row) => row.toReversed()),
    );
    writeCells(
      'short.csv',
      cells.map((row) => row.slice(1)),
    );
    const test = 'test model.json --corpus wine-train.csv --queries';
    expect(await json(`${test} reversed.csv`)).toEqual(await json(`${test} wine-test.csv`));
    expect(await refusal(`${test} short.csv`)).toContain('"alcohol"');
  });

  it('obey a stated C that gives a zero metric, and raise one that was left open', async () => {
    const stated = await mlrank('train wine-train.csv --loss knn -C 1 --shortlist off --json');
    expect(JSON.parse(stated.stdout).status).toBe('zero-metric');
    expect(stated.stderr).toMatch(/^warning: .*Raise C/);
    const open = await json('train wine-train.csv --loss knn --max-passes 40');
    expect(open.status).not.toBe('zero-metric');
    expect(open.settings.C).toBeGreaterThan(1);
  });

  it.each([
    ['-k 5 --regularizer 2 --diagonal --seed 7', { k: 5, regularizer: 'frobenius', diagonal: true, seed: 7 }],
    ['--lambda 0.1 --dimensions 2 --shortlist 3,30', { lambda: 0.1, dimensions: 2, shortlist: [3, 30] }],
    ['--batch-size 32 --epochs 1 --threads 1', { batchSize: 32, epochs: 1 }],
    ['--similarity cosine --temperature 10 --scale none', { similarity: 'cosine', temperature: 10, scale: 'none' }],
    ['--solver cutting-plane --epsilon 0.1', { solver: 'cutting-plane', epsilon: 0.1 }],
    [
      '--kernel linear,RBF:0.5,polynomial --gamma 0.1 --degree 2 --coef0 3 --landmarks 10',
      {
        landmarks: 10,
        kernels: [
          { type: 'linear' },
          { type: 'rbf', gamma: 0.5 },
          { type: 'polynomial', gamma: 0.1, degree: 2, coef0: 3 },
        ],
      },
    ],
  ])('pass on %s', async (flags, settings) => {
    expect((await json(`train wine-test.csv -C 10 --max-passes 3 ${flags}`)).settings).toMatchObject({
      ...settings,
      maxPasses: 3,
    });
  });

  it('go on in place from --init', async () => {
    const command = 'train wine-train.csv --loss map -C 100 --max-passes 3 -o resumed.json';
    const first = await json(command);
    expect((await json(`${command} --init resumed.json`)).objective).toBeLessThan(first.objective);
  });

  it('draw a progress bar only on a terminal', async () => {
    expect((await mlrank('train wine-test.csv')).stderr).toBe('');
    process.env.TERM = 'xterm';
    expect((await mlrank('train wine-test.csv', { isTTY: true })).stderr).toMatch(/░ 0%/);
  });

  it('keep standard output for the model with -o -', async () => {
    expect(loadModel(await output('train wine-test.csv -o -')).labelColumn).toBe('label');
  });
});

it('tune keeps what is stated, and prints the candidates and the gain', async () => {
  const text = await output('tune wine-test.csv --for KNN --folds 2 --diagonal --shortlist off -o tuned.json');
  const { tuning, settings } = await json('inspect tuned.json');
  expect(tuning.measure).toBe('knn');
  expect(settings).toMatchObject({ diagonal: true, shortlist: null });
  for (const { name } of tuning.candidates) expect(text).toContain(name);
  expect(text).toContain(`${Math.abs(tuning.gain).toFixed(4)} ± ${tuning.gainError.toFixed(4)}`);
});

describe('mistakes', () => {
  it.each([
    ['', 'Improve a search:'],
    ['trian', 'Did you mean train?'],
    ['train absent.csv', 'absent.csv: Cannot read it'],
    ['train wine-test.csv --loss hinge', 'Unknown loss. Choose from auc, '],
    ['train wine-test.csv --regularizer 4', 'none, trace, frobenius, kernel, prior or 0 to 3'],
    ['train wine-test.csv -C -1', '-C must be'],
    ['train wine-test.csv -C ten', 'Give a number'],
    ['train wine-test.csv --batch-size 0', '--batch-size must be'],
    ['train wine-test.csv --shortlist 5', 'Give two counts'],
    ['train wine-test.csv --kernel rbf --degree 2', '--degree has no effect'],
    ['train wine-test.csv --unjudged ignore', 'Give --qrels'],
    ['train wine-test.csv --query-id a', 'Give --queries'],
    ['train wine-test.csv -o wine-test.csv', 'also an input'],
    ['train wine-train.csv --queries wine-test.csv -o wine-test.csv', 'also an input'],
    ['train absent.csv -o no/folder.json', 'Cannot write no/folder.json'],
    ['train wine-test.csv -o - --json', 'both need standard output'],
    [`test wine-test.csv ${SPLIT}`, 'wine-test.csv: This is data, not a model'],
    [`test model.json ${SPLIT} --similarity cosine`, 'trained with --similarity distance'],
    ['test model.json', '--corpus'],
  ])('mlrank %s', async (line, message) => {
    expect(await refusal(line)).toContain(message);
  });

  it('leave the old output as it was', async () => {
    writeFileSync('old.json', 'old');
    writeFileSync('one-class.csv', 'x,label\n1,a\n2,a\n3,a\n');
    expect(await refusal('train one-class.csv -o old.json')).toContain('one class');
    await refusal('train one-class.csv -o new.json');
    expect([read('old.json'), existsSync('new.json')]).toEqual(['old', false]);
  });

  it('never echo the password of a Redis URL', async () => {
    const message = await refusal('train wine-test.csv --reddis=redis://me:hunter2@127.0.0.1');
    expect(message).toContain('redis://me:***@127.0.0.1');
  });
});
