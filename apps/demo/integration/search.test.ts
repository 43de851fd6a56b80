import { readFileSync } from 'node:fs';
import { evaluateAdapter, loadAdapter } from '@mlrank/adapter';
import { readDataset, readJudgments } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { toMatrix, toRows } from '@mlrank/linalg';
import { createServer } from 'vite';
import { expect, it } from 'vitest';
import { dot, makeSearch } from '../../../packages/adapter/test/support.js';
import { overflowOf } from '../../../packages/report/integration/chromium.js';
import { HELP_CENTRE } from '../../cli/src/demo-data.js';
import {
  button,
  download,
  drop,
  expectOnlyOwnFilesFetched,
  idle,
  loopback,
  page,
  press,
  root,
  tabTo,
  textOf,
  unlabelledFields,
  useSite,
  visit,
} from './site.js';

useSite();

const own = makeSearch({ documents: 40, queries: 150, width: 12 }).train;
const jsonLines = ({ ids, rows }, fieldsOf) =>
  rows.map((vector, row) => JSON.stringify({ id: ids[row], ...fieldsOf(ids[row]), vector })).join('\n');
const CORPUS = jsonLines(own.corpus, (id) => ({ title: `<i>Title of ${id}`, text: `<i>Text of ${id}` }));
const QUERIES = jsonLines(own.queries, (id) => ({ text: `<i>Words of ${id}` }));
const QRELS = own.judgments.map(({ query, item }) => `${query} 0 ${item} 1`).join('\n');
const FILES = { 'judged.qrels': QRELS, 'queries.jsonl': QUERIES, 'corpus.jsonl': CORPUS };

const downloadAdapter = async () => loadAdapter(await download('Download the adapter'));
const chosenText = () => page.textContent('#query option:checked');
const titlesIn = (side) => page.locator(`#${side}-list ol:first-child b`).allTextContents();
const recordsIn = (path) =>
  readFileSync(path, 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

async function vectorsIn(path) {
  const { rows, ids } = await readDataset(fromPath(path), { labels: 'none' });
  return { rows: toRows(toMatrix(rows)), ids };
}

/** Opens the page, and replaces the help centre's run by one on small files. */
async function openOwn(files = FILES, width = 1280) {
  await visit('', width);
  await page.waitForSelector('#results[aria-busy]');
  await drop(files);
}

it('adapts the help centre, and shows the true results and scores of its held-out queries', async () => {
  await visit('', 1280);
  await idle();
  const adapter = await downloadAdapter();
  const [corpus, queries] = await Promise.all([HELP_CENTRE.corpus, HELP_CENTRE.queries].map(vectorsIn));
  const [articles, questions] = [HELP_CENTRE.articles, HELP_CENTRE.questions].map(recordsIn);
  const { judgments } = await readJudgments(fromPath(HELP_CENTRE.test));
  const heldOut = questions.filter(({ id }) => judgments.some(({ query }) => query === id));
  expect(adapter.trainingQueries).toBe(questions.length - heldOut.length);
  expect((await page.locator('#query option').allTextContents()).sort()).toEqual(
    heldOut.map(({ text }) => text).sort(),
  );
  const { ndcg, baseline } = evaluateAdapter(adapter, { corpus, queries, judgments });
  expect(await textOf('scores')).toContain(`NDCG@10${baseline.ndcg.toFixed(3)}${ndcg.toFixed(3)}+`);
  expect(await page.innerText('#results')).toMatch(/median gain.*model-written and model-labelled/s);
  expect(await textOf('warnings')).toBe('');

  const moved = adapter.transformDocuments(corpus).vectors;
  for (const at of [0, heldOut.length - 1]) {
    await page.locator('#bars g').nth(at).click();
    expect(await page.inputValue('#query')).toBe(String(at));
    const text = await chosenText();
    const row = questions.findIndex((question) => question.text === text);
    const answer = judgments.find(({ query, grade }) => query === questions[row].id && grade === 2).item;
    const sides = {
      baseline: [queries.rows[row], corpus.rows],
      learned: [adapter.transformQueries([queries.rows[row]])[0], moved],
    };
    for (const [side, [query, documents]] of Object.entries(sides)) {
      const ranked = [...articles.keys()]
        .sort((a, b) => dot(query, documents[b]) - dot(query, documents[a]))
        .map((index) => articles[index]);
      expect(await titlesIn(side)).toEqual(ranked.slice(0, 5).map(({ title }) => title));
      const place = ranked.findIndex(({ id }) => id === answer);
      expect(await textOf(`${side}-list .answer`)).toContain(`${place + 1}${ranked[place].title}✓ Answer`);
    }
  }
  expectOnlyOwnFilesFetched('corpus');
});

it("takes three dropped files in any order, holds out a fifth, and keeps users' text as text", async () => {
  await openOwn();
  expect([await textOf('error'), await textOf('warnings')]).toEqual(['', '']);
  expect(await page.locator('.file-name').allTextContents()).toEqual(['corpus.jsonl', 'queries.jsonl', 'judged.qrels']);
  expect([await page.locator('#query option').count(), (await downloadAdapter()).trainingQueries]).toEqual([30, 120]);
  const { item } = own.judgments[Number((await chosenText()).replace('<i>Words of q', ''))];
  expect(await textOf('learned-list .answer b')).toBe(`<i>Title of ${item}`);
  expect(await textOf('learned-list p')).toMatch(/^<i>Text of d/);
  expect(await page.locator('i').count()).toBe(0);
  expect(await page.innerText('#results')).not.toContain('model-written');
});

it('takes files one at a time, and matches those without ids by row number', async () => {
  const csv = ({ rows }) => rows.join('\n');
  const pairs = own.judgments.map(({ item }, row) => `${row + 1},${Number(item.slice(1)) + 1}`).join('\n');
  await openOwn({ 'a.csv': csv(own.corpus) });
  expect(await textOf('status')).toBe('Waiting for the queries and the judgments.');
  await drop({ 'c.csv': `query,doc\n${pairs}` }, '[name=judgments]');
  await page
    .locator('[name=queries]')
    .setInputFiles({ name: 'b.csv', mimeType: 'text/csv', buffer: Buffer.from(csv(own.queries)) });
  await idle();
  expect(await textOf('warnings')).toMatch(/a\.csv: It has no ids.*b\.csv: It has no ids/);
  expect((await downloadAdapter()).settings.offsets).toBe(false);
  const row = Number(await chosenText()) - 1;
  expect(await textOf('learned-list .answer b')).toBe(String(Number(own.judgments[row].item.slice(1)) + 1));
});

it('says what is wrong with the files, and recovers', async () => {
  await openOwn({ ...FILES, 'more.csv': '1' });
  expect(await textOf('error')).toContain('That is 4 files');
  await drop({ ...FILES, 'corpus.jsonl': readFileSync(HELP_CENTRE.articles, 'utf8') });
  expect(await textOf('error')).toMatch(/^corpus\.jsonl: .*mlrank embed/s);
  await drop({
    'corpus.jsonl': jsonLines({ ...own.corpus, rows: own.corpus.rows.map((row) => row.slice(1)) }, () => ({})),
  });
  expect(await textOf('error')).toMatch(/12.*11|11.*12/);
  await drop({ 'corpus.jsonl': CORPUS, 'few.qrels': 'q0 0 d1 1\nq1 0 d2 1' });
  expect(await textOf('error')).toMatch(/^few\.qrels: Too few/);
  expect(await button('Download the adapter').isDisabled()).toBe(true);
  await drop({ 'stray.qrels': `${QRELS}\nq0 0 nowhere 1` });
  expect(await textOf('error')).toBe('');
  expect(await page.locator('.warning').allTextContents()).toEqual([expect.stringContaining('nowhere')]);
});

it('works from the keyboard alone, and keeps the chosen query when the index is kept', async () => {
  await openOwn();
  await tabTo('#query');
  await page.keyboard.press('Home');
  await page.keyboard.press('ArrowDown');
  await tabTo('#next');
  await page.keyboard.press('Enter');
  expect(await page.getAttribute('#bars .chosen', 'data-query')).toBe('2');
  const [text, before] = [await chosenText(), await titlesIn('baseline')];
  await tabTo('[name=keepIndex]');
  await page.keyboard.press('Space');
  await tabTo('#start');
  await page.keyboard.press('Enter');
  await idle();
  expect((await downloadAdapter()).movesDocuments).toBe(false);
  expect([await chosenText(), await titlesIn('baseline')]).toEqual([text, before]);
  expect(await unlabelledFields()).toEqual([]);
});

it('keeps the last adapter when it is stopped, and can leave out the offsets', async () => {
  await openOwn();
  // Both in one turn of the page, so that the run cannot end first.
  await page.evaluate(() => {
    for (const id of ['start', 'stop']) document.getElementById(id).click();
  });
  await idle();
  expect(await textOf('status')).toMatch(/^Stopped.*The last adapter is kept/);
  expect(await titlesIn('learned')).toHaveLength(5);
  await page.getByLabel('No offsets').check();
  expect((await downloadAdapter()).settings.offsets).toBe(true);
  await press('Adapt');
  expect((await downloadAdapter()).settings.offsets).toBe(false);
  expect(await textOf('status')).toMatch(/^Adapted/);
});

it('keeps the lists side by side on a phone', async () => {
  await openOwn(FILES, 375);
  expect(await overflowOf(page)).toBe(0);
  const [left, right] = await Promise.all(
    ['baseline', 'learned'].map((side) => page.locator(`#${side}-list li`).nth(4).boundingBox()),
  );
  expect(right.y).toBe(left.y);
  expect(right.x).toBeGreaterThan(left.x + left.width);
});

it('also runs on the development server, and leads to the table', async () => {
  const development = await (await createServer({ root, server: loopback, logLevel: 'error' })).listen();
  try {
    await visit('', 1280, development.resolvedUrls.local[0]);
    await idle();
    expect(await textOf('status')).toMatch(/^Adapted/);
    await page.getByRole('link', { name: 'Learn from a table' }).click();
    await page.waitForSelector('#learned-neighbors li');
    expect(await textOf('status')).toMatch(/^Trained/);
    await page.close();
  } finally {
    await development.close();
  }
});
