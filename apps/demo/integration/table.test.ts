import { euclidean, evaluate, loadModel } from '@mlrank/core';
import { dataPath, readLabelled } from '@mlrank/fixtures';
import { expect, it } from 'vitest';
import { customers } from '../../../packages/core/test/tables.js';
import { overflowOf } from '../../../packages/report/integration/chromium.js';
import {
  button,
  download,
  drop,
  expectOnlyOwnFilesFetched,
  idle,
  page,
  press,
  tabTo,
  textOf,
  unlabelledFields,
  useSite,
  visit,
} from './site.js';

useSite();

const [corpus, queries] = ['wine-train', 'wine-test'].map(readLabelled);
const downloadModel = async () => loadModel(await download('Download the model'));

async function open(width = 1400) {
  await visit('table.html', width);
  await page.waitForSelector('#learned-neighbors li');
}

/** Does something that chooses a point, and gives that point's index. */
async function choose(action) {
  const before = await page.getAttribute('#learned-plot', 'aria-valuenow');
  await action();
  await page.waitForSelector(`#learned-plot:not([aria-valuenow="${before}"])`);
  return Number(await page.getAttribute('#learned-plot', 'aria-valuenow'));
}

it('trains on Wine in a worker, and downloads a model that gives the scores shown', async () => {
  await open();
  expect(page.workers()).toHaveLength(1);
  const model = await downloadModel();
  const { map, baseline } = evaluate(model, { corpus, queries });
  expect(map).toBeGreaterThan(baseline.map);
  expect(await page.locator('.score').allTextContents()).toEqual(
    [baseline.map, map].map((score) => `MAP ${score.toFixed(3)}`),
  );
  expect(model.featureNames).toEqual(corpus.featureNames);
  expect(await textOf('heat-map')).toContain('flavanoids');
  expect(await textOf('credit')).toContain('Forina');
});

it("lists a clicked point's true neighbours under both metrics", async () => {
  await open();
  const row = 7;
  const box = await page.locator('#native-plot [aria-label=dot]').first().locator('path').nth(row).boundingBox();
  expect(await choose(() => page.mouse.click(box.x + box.width / 2, box.y + box.height / 2))).toBe(row);
  for (const [side, model] of Object.entries({ native: euclidean(corpus), learned: await downloadModel() })) {
    const distances = corpus.rows.map((other) => model.distance(corpus.rows[row], other));
    const nearest = [...distances.keys()].sort((a, b) => distances[a] - distances[b]).slice(1, 6);
    expect(await page.locator(`#${side}-neighbors small`).allTextContents()).toEqual(
      nearest.map((at) => `row ${at + 1}`),
    );
  }
});

it('works from the keyboard alone, and labels every control', async () => {
  await open();
  await tabTo('[name=metric]');
  await page.keyboard.press('ArrowRight');
  await tabTo('[name=C]');
  await page.keyboard.type('30');
  await page.keyboard.press('Enter');
  await idle();
  expect(await textOf('learned-settings')).toContain('C = 30, λ = 1');

  await tabTo('#learned-plot');
  const lefts = await page.$$eval('#learned-plot [aria-label=dot]', (layers) =>
    layers.slice(0, 2).flatMap((layer) => [...layer.children].map((dot) => dot.transform.baseVal[0].matrix.e)),
  );
  const visited = [];
  for (const key of ['Home', 'ArrowRight', 'ArrowRight'])
    visited.push(lefts[await choose(() => page.keyboard.press(key))]);
  expect(visited).toEqual(lefts.toSorted((a, b) => a - b).slice(0, 3));

  expect(await unlabelledFields()).toEqual([]);
});

it('trains with kernels and another loss, and tunes', async () => {
  await open();
  await page.getByLabel('Kernel', { exact: true }).check();
  await page.getByLabel('Kernel function').selectOption('polynomial');
  await page.getByLabel('Loss').selectOption('auc');
  await press('Train');
  expect((await downloadModel()).settings).toMatchObject({ loss: 'auc', kernels: [{ type: 'polynomial' }] });

  await page.getByLabel('Linear', { exact: true }).check();
  await press('Tune');
  const { tuning } = await downloadModel();
  expect(await page.locator('#tuning tbody tr').count()).toBe(tuning.candidates.length);
});

it('shows the objective while it trains, and keeps the best model when stopped', async () => {
  await open();
  // The page itself presses Stop at the first sight of the curve, so that the run cannot end first.
  await page.evaluate(() => {
    const watcher = new MutationObserver(() => {
      if (!document.querySelector('[aria-busy=true] #objective svg')) return;
      watcher.disconnect();
      document.getElementById('stop').click();
    });
    watcher.observe(document.getElementById('objective'), { childList: true });
  });
  await page.getByLabel('Digits').check();
  await idle();
  expect(await textOf('status')).toMatch(/^Stopped after/);
  expect(await textOf('warnings')).toMatch(/best model so far\.$/);
  const stopped = await downloadModel();
  expect([stopped.diagnostics.status, stopped.featureNames.length]).toEqual(['stopped', 64]);

  await button('Tune').click();
  await press('Stop');
  expect(await textOf('status')).toContain('Stopped');
  expect((await downloadModel()).featureNames).toHaveLength(64);
});

it('shows only the last of several quick choices', async () => {
  await open();
  await page.getByLabel('Digits').check();
  await page.getByLabel('Noisy Wine').check();
  await idle();
  expect((await downloadModel()).featureNames).toHaveLength(109);
});

it('reads a chosen file without sending it anywhere', async () => {
  await open();
  await page.getByLabel('Choose or drop your own file').setInputFiles(dataPath('iris.csv'));
  await idle();
  expect(await page.locator('#legend text').allTextContents()).toEqual(['setosa', 'versicolor', 'virginica']);
  expect(await textOf('scores')).toContain('30 queries, against 120 rows');
  expectOnlyOwnFilesFetched('wine-train');
});

it('takes a table with categories, dates and gaps, says what it read, and trains a network on it', async () => {
  await open();
  const rows = customers(150, 1);
  await drop({ 'customers.csv': [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n') });
  await page.waitForSelector('#read:has-text("Categories")');
  expect(await textOf('read')).toMatch(/with 5 features\. The label "label" has 2 classes.*"plan" \(3\)/);
  expect([await textOf('error'), await textOf('weights')]).toEqual(['', expect.stringContaining('plan')]);
  await page.waitForSelector('#learned-neighbors li');
  expect(await page.isVisible('#heat-map svg')).toBe(true);

  await page.getByLabel('Network').check();
  expect(await page.isVisible('[name=C]')).toBe(false);
  await page.getByLabel('Loss').selectOption('Recall@3');
  await press('Train');
  expect((await downloadModel()).settings).toMatchObject({ loss: 'recall@k', network: { members: 5 } });
  const shown = await page.innerText('#results');
  expect(shown).toMatch(/A network.*Recall@3.*plan.*no matrix W.*Validation/s);
  expect(shown).not.toMatch(/The metric W|C = |Tuning/);
  expect(await textOf('status')).toMatch(/^Trained in [\d,]+ steps/);
});

it("shows errors in place, recovers from them, and keeps users' text as text", async () => {
  await open();
  await page.getByLabel('C', { exact: true }).fill('-1');
  await press('Train');
  expect(await page.getByRole('alert').textContent()).toMatch(/^C must be .* -1/);
  expect(await button('Download the model').isEnabled()).toBe(true);
  await page.getByLabel('C', { exact: true }).fill('10');

  const labels = ['<i>a</i>', '__proto__'];
  const lines = Array.from(
    { length: 20 },
    (_, at) => `${at === 3 ? '' : at % 7},${(at % 2) + at / 50},${labels[at % 2]}`,
  );
  await drop({ '<i>.csv': ['<i>x,y,label', ...lines].join('\n') });
  await page.getByLabel('Missing values').selectOption('error');
  await page.waitForSelector('#error:not(:empty)');
  expect(await textOf('error')).toMatch(/<i>\.csv.*--missing/);
  expect(await button('Download the model').isDisabled()).toBe(true);

  await page.getByLabel('Missing values').selectOption('drop');
  await page.waitForSelector('#learned-neighbors li');
  expect(await textOf('error')).toBe('');
  expect((await page.locator('#legend text').allTextContents()).sort()).toEqual(labels);
  expect(await textOf('weights')).toContain('<i>x');
  expect(await page.locator('i').count()).toBe(0);
});

it('fits a phone, and redraws when the window widens', async () => {
  await open(360);
  expect(await overflowOf(page)).toBe(0);
  const boxes = () => Promise.all(['native', 'learned'].map((side) => page.locator(`#${side}-plot svg`).boundingBox()));
  const [upper, lower] = await boxes();
  expect(lower.y).toBeGreaterThan(upper.y + upper.height);
  await page.setViewportSize({ width: 1400, height: 900 });
  await page.waitForFunction(() => document.querySelector('#learned-plot svg').clientWidth > 400);
  const [left, right] = await boxes();
  expect(right.y).toBe(left.y);
});
