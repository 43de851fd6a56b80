import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { euclidean, train } from '@mlrank/core';
import { readLabelled } from '@mlrank/fixtures';
import { renderComparison, renderReport } from '@mlrank/report/node';
import type { Browser } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { AWKWARD, awkwardData, blobs } from '../test/helpers.js';
import { launchChromium, openPage, overflowOf } from './chromium.js';

const folder = mkdtempSync(join(tmpdir(), 'mlrank-report-'));
let browser: Browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

function openFile(name, text, width) {
  writeFileSync(join(folder, name), text);
  return openPage(browser, pathToFileURL(join(folder, name)).href, width);
}

/** The texts that stick out of their plot. */
const clippedTexts = (page) =>
  page.$$eval('svg text', (texts) =>
    texts
      .filter((text) => text.getBoundingClientRect().width > 0)
      .filter((text) => {
        const plot = text.ownerSVGElement;
        const { width, height } = plot.viewBox.baseVal;
        const [low, high] = [new DOMPoint(-2, -2), new DOMPoint(width + 2, height + 2)].map((corner) =>
          corner.matrixTransform(plot.getScreenCTM()),
        );
        const box = text.getBoundingClientRect();
        return box.left < low.x || box.top < low.y || box.right > high.x || box.bottom > high.y;
      })
      .map((text) => text.textContent),
  );

it.each([1200, 360])('the report fits a window %i wide, and fetches nothing', async (width) => {
  const [corpus, queries] = ['wine-noise-train', 'wine-noise-test'].map(readLabelled);
  const text = renderReport(train(corpus, { C: 10, threads: 1 }), { corpus, queries });
  const { page, requests, complaints } = await openFile('report.html', text, width);
  expect(await page.getByRole('img', { name: 'Scatter plot of 178 rows' }).count()).toBe(2);
  expect(await overflowOf(page)).toBe(0);
  const zooms = await page.$$eval('svg', (plots) =>
    plots.map((plot) => plot.getBoundingClientRect().width / plot.viewBox.baseVal.width),
  );
  expect(Math.min(...zooms.filter(Boolean))).toBeGreaterThan(0.9);
  expect(await clippedTexts(page)).toEqual([]);
  expect(requests.map((request) => request.url())).toEqual([page.url()]);
  expect(complaints).toEqual([]);
});

it.each(['awkward.html', 'awkward.svg'])("a browser reads users' text in %s as text", async (name) => {
  const data = awkwardData();
  const model = euclidean(data);
  const text = name.endsWith('svg')
    ? renderComparison({ panels: AWKWARD.map((title) => ({ title, model })), data, heatMaps: true })
    : renderReport(model, { corpus: data });
  const { page, complaints } = await openFile(name, text);
  expect(await page.locator('parsererror, script, b[a]').count()).toBe(0);
  expect(await page.locator('[aria-label=Legend] text').allTextContents()).toEqual(
    expect.arrayContaining([...AWKWARD.slice(0, 3), "]]> <!-- ' \ufffd\ufffd"]),
  );
  expect(await clippedTexts(page)).toEqual([]);
  expect(complaints).toEqual([]);
});

it('a report on 1,536 features stays small', async () => {
  const corpus = blobs(60, 1536, 20);
  const text = renderReport(train(corpus, { C: 10, dimensions: 4, maxPasses: 2, threads: 1 }), { corpus });
  expect(text.length).toBeLessThan(1e6);
  expect(text).toContain('The heaviest 128 of 1,536 rows');
  expect(await clippedTexts((await openFile('wide.html', text)).page)).toEqual([]);
});

it('a report on 100,000 rows samples them, and says so', () => {
  const { rows, labels } = blobs(100_000, 2, 2);
  const corpus = { rows: { rows: rows.length, columns: 2, data: Float32Array.from(rows.flat()) }, labels };
  const text = renderReport(euclidean(corpus), { corpus });
  expect(text.length).toBeLessThan(1e6);
  expect(text).toContain('a random 1,000 of 100,000 queries, against 99,999 other rows');
  expect(text).toContain('A random 2,000 of 100,000 rows');
});
