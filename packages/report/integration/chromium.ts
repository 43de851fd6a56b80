import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser'];

/** The Chromium that $CHROMIUM names, or else the one on the PATH, kept from using the network by itself. */
export function launchChromium() {
  const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
  const executablePath = process.env.CHROMIUM || onPath.find((path) => existsSync(path));
  if (!executablePath) throw new Error('These tests need Chromium. Put it on the PATH, or set CHROMIUM to its path.');
  const args = ['--disable-background-networking', '--disable-component-update', '--disable-sync', '--no-first-run'];
  return chromium.launch({ executablePath, args });
}

/** Opens a page, and records what it asks for and whatever it complains of. */
export async function openPage(browser, url, width = 1400) {
  const page = await browser.newPage({ viewport: { width, height: 1000 } });
  page.setDefaultTimeout(100_000);
  const [requests, complaints] = [[], []];
  page.context().on('request', (request) => requests.push(request));
  page.on('pageerror', (error) => complaints.push(error.message));
  page.on('console', (message) => ['error', 'warning'].includes(message.type()) && complaints.push(message.text()));
  await page.goto(url);
  return { page, requests, complaints };
}

export const overflowOf = (page) => page.evaluate(() => document.documentElement.scrollWidth - innerWidth);
