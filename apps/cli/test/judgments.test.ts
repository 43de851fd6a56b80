import { writeFileSync } from 'node:fs';
import { readLabelled } from '@mlrank/fixtures';
import { beforeAll, describe, expect, it } from 'vitest';
import { distance, json, mlrank, output, read, refusal, useFolder, writeCells } from './helpers.js';

useFolder('wine-test.csv');
const { rows, labels, featureNames } = readLabelled('wine-test');
const all = [...rows.keys()];
const asked = all.filter((row) => row % 3 === 0);
const items = all.filter((row) => row % 3 > 0);
const matchesOf = (q, same = true) => items.filter((i) => (labels[i] === labels[q]) === same).slice(0, 2);
const nearestTo = (q, among) => among.toSorted((a, b) => distance(rows[q], rows[a]) - distance(rows[q], rows[b]));

/** A line for two matches and two non-matches of each query. */
function writeGrades(path, header, match, other) {
  const lines = (q, same, grade) => matchesOf(q, same).map((i) => [`r${q}`, `r${i}`, grade]);
  writeCells(path, [header, ...asked.flatMap((q) => [...lines(q, true, match), ...lines(q, false, other)])]);
}

beforeAll(() => {
  const table = (indices) => [['id', ...featureNames], ...indices.map((i) => [`r${i}`, ...rows[i]])];
  writeCells('all.csv', table(all));
  writeCells('docs.csv', table(items));
  writeCells('queries.csv', table(asked));
  writeGrades('plain.csv', ['query-id', 'corpus-id', 'score'], 1, 0);
});

const TRAIN = 'train docs.csv --queries queries.csv --scale zscore -C 10';
const TEST = 'test euclidean --corpus docs.csv --queries queries.csv';

/** The id of the item that a search finds first for each query. */
async function nearest(files) {
  const { stdout, stderr } = await mlrank(`search euclidean --scale none -k 1 --json ${files}`);
  return { found: JSON.parse(stdout).data.map(([, , item]) => item), stderr };
}

describe('judgments in other forms', () => {
  async function expectSameModel(flags, shared = '', warnings = []) {
    const { objective } = await json(`${TRAIN} --qrels plain.csv ${shared}`);
    expect(await json(`${TRAIN} ${flags} ${shared}`)).toMatchObject({ objective, warnings });
  }

  it('may be bare pairs', async () => {
    writeCells('clicks.csv', [['query', 'doc'], ...asked.flatMap((q) => matchesOf(q).map((i) => [`r${q}`, `r${i}`]))]);
    await expectSameModel('--qrels clicks.csv');
  });

  it('may be triplets', async () => {
    const triplets = asked.flatMap((q) =>
      [0, 1].map((at) => ({
        anchor: `r${q}`,
        positive: `r${matchesOf(q)[at]}`,
        negative: `r${matchesOf(q, false)[at]}`,
      })),
    );
    writeFileSync('triplets.jsonl', triplets.map((triplet) => JSON.stringify(triplet)).join('\n'));
    await expectSameModel('--qrels triplets.jsonl', '--unjudged ignore');
  });

  it('may show a pair again without a click', async () => {
    writeFileSync('impressions.csv', `${read('plain.csv')}r0,r${matchesOf(0)[0]},0\n`);
    await expectSameModel('--qrels impressions.csv', '', [expect.stringContaining('highest grade of 1 pair')]);
  });

  it('may be stars or rates, with a threshold that a message asks for', async () => {
    writeGrades('stars.csv', ['user', 'item', 'stars'], 5, 1);
    await expectSameModel('--qrels stars.csv --min-grade 4');
    expect((await json(`${TRAIN} --qrels stars.csv`)).warnings[0]).toContain('with --min-grade, such as 4');
    writeGrades('rates.csv', ['query', 'doc', 'rate'], 0.8, 0.02);
    await expectSameModel('--qrels rates.csv --min-grade 0.5');
    expect(await refusal(`${TRAIN} --qrels rates.csv`)).toContain('Lower that threshold with --min-grade.');
    expect(await refusal('train wine-test.csv --min-grade 2')).toContain('Give --qrels');
  });
});

describe('--exclude', () => {
  beforeAll(() =>
    writeCells('seen.csv', [['user', 'item'], ...asked.map((q) => [`r${q}`, `r${nearestTo(q, items)[0]}`])]),
  );

  it('keeps items out of a search', async () => {
    expect(await nearest('--corpus docs.csv --queries queries.csv --exclude seen.csv')).toEqual({
      found: asked.map((q) => `r${nearestTo(q, items)[1]}`),
      stderr: '',
    });
  });

  it('keeps items out of a test', async () => {
    writeCells(
      'next.csv',
      asked.map((q) => [`r${q}`, `r${nearestTo(q, items)[1]}`]),
    );
    expect((await json(`${TEST} --qrels next.csv`)).mrr).toBe(0.5);
    expect(await json(`${TEST} --qrels next.csv --exclude seen.csv`)).toMatchObject({ mrr: 1, warnings: [] });
  });

  it('names rows without ids from 1', async () => {
    const [, first, second] = nearestTo(0, all);
    writeCells('by-number.csv', [[1, first + 1]]);
    const { found, stderr } = await nearest('--corpus wine-test.csv --exclude by-number.csv');
    expect([found[0], stderr]).toEqual([String(second + 1), expect.stringContaining('count from 1')]);
  });

  it('is not overwritten', async () => {
    expect(await refusal(`${TRAIN} --qrels plain.csv --exclude seen.csv -o seen.csv`)).toContain('seen.csv');
  });
});

describe('a query that is in the corpus', () => {
  it('does not find itself in a search', async () => {
    const { found, stderr } = await nearest('--corpus all.csv --queries queries.csv');
    expect(found).toEqual(asked.map((q) => `r${nearestTo(q, all)[1]}`));
    expect(stderr).toContain('12 queries have the id and vector');
  });

  it('is not scored on itself, even in a file without ids', async () => {
    const { warnings, ...scores } = await json('test euclidean --corpus wine-test.csv --queries wine-test.csv -k 1');
    expect(await json('test euclidean --corpus wine-test.csv -k 1')).toMatchObject(scores);
    expect(warnings).toEqual([expect.stringContaining('does not rank its own row')]);
  });
});

describe('scores on judgments', () => {
  const SCORED = 'model.json --corpus docs.csv --qrels plain.csv -k 5';
  beforeAll(() => output(`${TRAIN} --qrels plain.csv --loss recall@k -k 5 -o model.json`));

  it('show recall, and the change query by query', async () => {
    const { recall, baseline, comparison } = await json(`test ${SCORED} --queries queries.csv`);
    const { interval, better, worse, equal } = comparison.byK[0].recall;
    expect(better + worse + equal).toBe(asked.length);
    const table = await output(`test ${SCORED} --queries queries.csv`);
    const shown = table
      .match(/^Recall@5(.*)/m)[1]
      .replaceAll('−', '-')
      .match(/-?[\d.]+/g);
    const expected = [baseline.recall, recall, recall - baseline.recall, ...interval, better, worse, equal];
    expect(shown.map(Number)).toEqual(expected.map((value) => Number(value.toFixed(4))));
    expect(table).toContain('Hit rate@5');
    expect(table).not.toContain('NN');
  });

  it('come with the text of the queries in a report', async () => {
    const lines = asked.map((q) => [`r${q}`, `wine <${q}>`, ...rows[q]]);
    writeCells('worded.csv', [['id', 'text', ...featureNames], ...lines]);
    expect(await mlrank(`report ${SCORED} --queries worded.csv -o report.html`)).toMatchObject({ code: 0, stderr: '' });
    expect(read('report.html')).toMatch(/>r(\d+)<span[^>]*>wine &lt;\1&gt;</);
  });

  it('can be tuned for', async () => {
    const line = 'tune docs.csv --queries queries.csv --qrels plain.csv --for recall -k 5 --folds 2 --max-passes 5';
    expect(await output(line)).toContain('Validated gain in Recall@k');
  });
});
