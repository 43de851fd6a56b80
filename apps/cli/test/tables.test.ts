import { beforeAll, describe, expect, it } from 'vitest';
import { customers, normalRows } from '../../../packages/core/test/tables.js';
import { cellsOf, expectClose, json, mlrank, output, read, refusal, useFolder, writeCells } from './helpers.js';

useFolder();

const writeObjects = (path, rows, names = Object.keys(rows[0])) =>
  writeCells(path, [names, ...rows.map((row) => names.map((name) => row[name] ?? ''))]);
const writeRows = (path, { rows, labels }, names = rows[0].map((_, j) => `f${j + 1}`)) =>
  writeCells(path, [[...names, 'label'], ...rows.map((row, at) => [...row, labels[at]])]);
const withRemarks = (rows) => rows.map((row) => ({ ...row, remark: `we rang ${row.id} twice` }));
const TEST = '--corpus train.csv --queries test.csv';
let trained = {};

beforeAll(async () => {
  writeObjects('train.csv', withRemarks(customers(200, 1)));
  writeObjects('test.csv', withRemarks(customers(60, 2)));
  trained = await mlrank('train train.csv --loss map -C 100 -o linear.json');
  await output('train train.csv --network --max-passes 200 --batch-size 64 -o network.json');
});

it('opens every summary with what was read, and ends training with the next command', async () => {
  const opening =
    /^Read 200 rows( from train.csv)?( and 60 queries from test.csv)?, with \d features\. The label "label" has 2 classes\./;
  const [inspected, tested] = [await output('inspect linear.json'), await output(`test linear.json ${TEST}`)];
  for (const text of [trained.stdout, inspected, tested]) expect(text).toMatch(opening);
  for (const text of [trained.stdout, inspected])
    expect(text).toMatch(
      /Categories: "plan" \(3\).*Yes or no: "paperless".*Dates: "joined".*Gaps filled.*"age".*Left out "remark": it is free text/s,
    );
  expect(inspected).toMatch(/^plan +category +[\d.]+ +[\d.]+%$/m);
  const [, next] = trained.stdout.match(/^ {2}mlrank (.*)/m);
  expect(await mlrank(next.replace('OTHER-ROWS', 'test.csv'))).toEqual({ code: 0, stdout: tested, stderr: '' });
});

describe.each(['linear.json', 'network.json'])('%s', (model) => {
  it('embeds a row alike in any file, whatever its columns and levels', async () => {
    const [, , second] = cellsOf(await output(`transform ${model} test.csv`));
    writeObjects('one.csv', [customers(60, 2)[1]], ['spend', 'age', 'plan', 'joined', 'paperless']);
    const { stdout, stderr } = await mlrank(`transform ${model} one.csv`);
    expectClose(cellsOf(stdout)[1].map(Number), second.slice(2).map(Number));
    expect(stderr).toBe('');
  });

  it('names a new level, and a column that is absent', async () => {
    writeObjects('new.csv', [{ ...customers(1, 3)[0], plan: 'gold' }]);
    for (const line of [
      `transform ${model} new.csv`,
      `predict ${model} new.csv --corpus train.csv`,
      `search ${model} --corpus train.csv --queries new.csv`,
    ])
      expect(await mlrank(line)).toMatchObject({ code: 0, stderr: expect.stringContaining('"gold"') });
    writeObjects('less.csv', customers(3, 3), ['spend', 'age', 'joined', 'paperless']);
    expect(await refusal(`transform ${model} less.csv`)).toContain('"plan"');
  });

  it('predicts as it tests, and reports', async () => {
    const { columns, data } = await json(`predict ${model} test.csv --corpus train.csv --details`);
    const right = customers(60, 2).filter(({ label }, at) => label === data[at][1]).length;
    expect([columns, right / 60]).toEqual([
      ['id', 'class', 'share', 'distance'],
      (await json(`test ${model} ${TEST}`)).knn,
    ]);
    await output(`report ${model} ${TEST} -o report.html`);
    expect(read('report.html')).toMatch(/<header>.*train\.csv.*test\.csv.*The label "label".*<\/header>/s);
    expect(read('report.html')).not.toMatch(/NaN|undefined|\[object/);
  });
});

it('gives no class beyond a cut-off, and says which k it chose', async () => {
  const line = 'predict linear.json test.csv --corpus train.csv';
  const { data, k, cutoff } = await json(`${line} --weighted --cutoff auto`);
  expect(data.map(([, label]) => label === null)).toEqual(data.map((row) => row[3] > cutoff));
  expect((await mlrank(`${line} --weighted`)).stderr).toContain(`chose k = ${k}`);
  expect(cellsOf(await output(`${line} --cutoff 0`))[1][1]).toBe('');
});

it('reads codes as categories when told, and keeps the old ways with gaps', async () => {
  const { encoding } = await output('train train.csv --categories age -C 100 -o coded.json').then(() =>
    json('inspect coded.json'),
  );
  expect(encoding.kinds[4]).toBe('category');
  expect((await mlrank(`test coded.json ${TEST}`)).code).toBe(0);
  expect(await refusal('train train.csv --missing error')).toMatch(/missing at line \d+, column "age"/);
  expect(await output('train train.csv --missing drop -C 100')).toMatch(/Dropped \d+ of 200 rows/);
  expect(await output('train train.csv --missing mean -C 100')).toMatch(/Filled \d+ missing values with the mean/);
});

it('says which column it took for the label', async () => {
  writeObjects('guess.csv', customers(40, 1), ['spend', 'plan']);
  for (const line of ['train guess.csv -o guess.json', 'inspect guess.json'])
    expect(await output(line)).toContain('Took column "plan" as the label');
});

it('names a wild cell and a running number', async () => {
  const { rows, labels } = normalRows(60, 2, 1, ([a]) => a > 0);
  writeRows('odd.csv', { rows: rows.map(([a, b], at) => [at === 16 ? -999 : a, b, at + 1]), labels }, [
    'f1',
    'f2',
    'No',
  ]);
  expect((await mlrank('train odd.csv')).stderr).toMatch(/"No" counts up.*"f1" has -999 at line 18/s);
});

it('remembers the column of groups', async () => {
  const { rows, labels } = normalRows(20, 3, 1, (_, at) => at % 2);
  const each = [...rows.keys()].flatMap((subject) => [0, 1, 2, 3].map((copy) => ({ subject, copy })));
  const data = {
    rows: each.map(({ subject, copy }) => [`s${subject}`, ...rows[subject].map((value) => value + copy / 100)]),
    labels: each.map(({ subject }) => labels[subject]),
  };
  writeRows('subjects.csv', data, ['who', 'a', 'b', 'c']);
  await output('train subjects.csv --group who --regularizer prior -o grouped.json');
  const { baseline, warnings } = await json('test grouped.json --corpus subjects.csv');
  expect([baseline.knn < 0.8, warnings]).toEqual([true, []]);
  expect(await output('test grouped.json --corpus subjects.csv')).toMatch(/The groups are in "who".*flattered/s);
});

it('shows uneven classes one by one', async () => {
  writeRows(
    'uneven.csv',
    normalRows(100, 2, 1, (_, at) => (at % 10 ? 'ok' : 'faulty')),
  );
  expect(await output('test euclidean --corpus uneven.csv')).toMatch(
    /^faulty +10 .*most common has an accuracy of 0\.9000/ms,
  );
  expect(await output(`test linear.json ${TEST}`)).not.toContain('uneven');
});

it('ranks and predicts a measured target', async () => {
  writeRows(
    'measured.csv',
    normalRows(150, 3, 1, ([a]) => Math.round(200 + 50 * a)),
  );
  expect((await mlrank('train measured.csv')).stderr).toContain('--target');
  expect((await mlrank('train measured.csv --target label --loss map -C 100 -o target.json')).stderr).toBe('');
  writeCells('asked.csv', [
    ['f1', 'f2', 'f3'],
    [1, 2, -2],
  ]);
  const { columns, data } = await json('predict target.json asked.csv --corpus measured.csv');
  expect([columns, Math.abs(data[0][1] - 250) < 5]).toEqual([['row', 'value'], true]);
  expect(await output('test target.json --corpus measured.csv')).toContain('RMSE');
});

it('tune has its own help, and names the flag for more', async () => {
  expect(await output('tune --help')).toMatch(/default:\s+map.*-C <number>[^\n]*default: searched/s);
  writeRows(
    'small.csv',
    normalRows(40, 2, 1, ([a, b]) => a * b > 0),
  );
  expect(await output('tune small.csv')).toContain('--nonlinear');
  expect(await output('tune small.csv --nonlinear')).toMatch(
    / won, with [01]\.\d+\. The best linear metric scored 0\.\d+/,
  );
});

it.each([
  ['test linear.json test.csv', /mlrank test linear.json --corpus TRAINING-DATA --queries test.csv/],
  ['transform test.csv linear.json', /data, not a model.*transform MODEL DATA/],
  ['export network.json', /is a network, so it has no matrix W.*onnx or safetensors/],
  ['train train.csv --network --diagonal', /--diagonal must be left out/],
  ['train train.csv --target plan --ignore label', /target of row 1 is "\w+"/],
  ['fit knn3 train.csv --formula "label ~ spend" --metric linear.json', /use mlrank predict/],
])('refuses %s', async (line, message) => {
  expect(await refusal(line)).toMatch(message);
});
