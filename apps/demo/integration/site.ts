// The built site in Chromium, for one file of tests.
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import type { Browser, Page, Request } from 'playwright-core';
import { type PreviewServer, preview } from 'vite';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchChromium, openPage } from '../../../packages/report/integration/chromium.js';

export const root = fileURLToPath(new URL('..', import.meta.url));
export const loopback = { host: '127.0.0.1', port: 0 };

/** The page that was opened last. */
export let page: Page;
let browser: Browser;
let server: PreviewServer;
let requests: Request[];
let complaints: string[];

export function useSite() {
  beforeAll(async () => {
    server = await preview({ root, preview: loopback });
    browser = await launchChromium();
  });
  afterEach(async () => {
    await page.close();
    expect(complaints).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await server?.close();
  });
}

export async function visit(path, width, site = server.resolvedUrls.local[0]) {
  ({ page, requests, complaints } = await openPage(browser, site + path, width));
}

export const idle = () => page.waitForSelector('#results[aria-busy=false]');
export const button = (name) => page.getByRole('button', { name, exact: true });
export const textOf = (id) => page.textContent(`#${id}`);

export async function press(name) {
  await button(name).click();
  await idle();
}

export async function download(name) {
  const [saved] = await Promise.all([page.waitForEvent('download'), button(name).click()]);
  return readFileSync(await saved.path(), 'utf8');
}

/** Drops files, given as texts by their names. */
export async function drop(files, target = 'body') {
  const dataTransfer = await page.evaluateHandle((entries) => {
    const transfer = new DataTransfer();
    for (const [name, content] of entries) transfer.items.add(new File([content], name));
    return transfer;
  }, Object.entries<string>(files));
  await page.dispatchEvent(target, 'drop', { dataTransfer });
  await idle();
}

export async function tabTo(selector) {
  for (let presses = 0; presses < 20; presses++) {
    await page.keyboard.press('Tab');
    if (await page.locator(`${selector}:focus`).count()) return;
  }
  throw new Error(`Tab does not reach ${selector}.`);
}

export const unlabelledFields = () =>
  page.$$eval('input, select', (fields: HTMLInputElement[]) =>
    fields.filter((field) => !field.labels[0]?.textContent.trim()).map((field) => field.outerHTML),
  );

/** `asset` is one that the worker fetches, which shows that its requests are among those seen. */
export function expectOnlyOwnFilesFetched(asset) {
  expect(requests.some((request) => request.url().includes(asset))).toBe(true);
  const own = /^(data:|http:\/\/127\.0\.0\.1:\d+\/(table\.html|assets\/[\w.-]+)?$)/;
  const others = requests.filter((request) => request.method() !== 'GET' || !own.test(request.url()));
  expect(others.map((request) => request.url())).toEqual([]);
}
