// A user's project, outside the checkout.
import { cpSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { expect } from 'vitest';
import { copyData, run } from './scratch.js';
import { PUBLISHED, ROOT } from './workspace.js';

const CONSUMERS = join(ROOT, 'tooling/release/consumers');

/** The package of each built-in loss, by the name that it is exported as. */
export const LOSSES: Record<string, string> = Object.fromEntries(
  PUBLISHED.filter(({ folder }) => folder.startsWith('packages/losses/')).flatMap(({ name, folder }) =>
    Object.keys(createRequire(import.meta.url)(join(ROOT, folder))).map((loss) => [loss, name]),
  ),
);

/** Runs `npm install`. `overrides` says where to find the packages that are not in a registry yet. */
export async function install(
  folder: string,
  dependencies: Record<string, string>,
  overrides: Record<string, string> = {},
  env: NodeJS.ProcessEnv = {},
): Promise<string> {
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true, dependencies, overrides }));
  await run(folder, ['npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', '--engine-strict'], env);
  copyData(folder, 'digits-train.csv');
  return folder;
}

export function installedNames(folder: string): string[] {
  const { packages } = JSON.parse(readFileSync(join(folder, 'package-lock.json'), 'utf8'));
  return Object.keys(packages).flatMap((path) => (path ? path.split('node_modules/').slice(-1) : []));
}

/** The total length of the files in a folder. Links are not followed. */
function bytesIn(folder: string): number {
  return readdirSync(folder, { withFileTypes: true }).reduce((sum, entry) => {
    const path = join(folder, entry.name);
    return sum + (entry.isDirectory() ? bytesIn(path) : entry.isFile() ? statSync(path).size : 0);
  }, 0);
}

export function printWeight(folder: string, title: string): void {
  const megabytes = (bytesIn(join(folder, 'node_modules')) / 1e6).toFixed(2);
  process.stdout.write(`${megabytes.padStart(6)} MB in ${installedNames(folder).length} packages: ${title}\n`);
}

export function consumer(name: string): string {
  return readFileSync(join(CONSUMERS, name), 'utf8');
}

/** Compiles a program as an ES module and as CommonJS, checking the installed types too. Returns the two files. */
export async function compile(folder: string, name: string, source: string): Promise<string[]> {
  const files = [`${name}.mts`, `${name}.cts`];
  for (const file of files) writeFileSync(join(folder, file), source);
  const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
  await run(folder, ['node', tsc, '--strict', '--module', 'node16', '--target', 'es2022', ...files]);
  return [`${name}.mjs`, `${name}.cjs`];
}

/** What a program prints as JSON, which must be the same from an ES module and from CommonJS. */
export async function runBothWays(folder: string, name: string, source: string): Promise<unknown> {
  const files = await compile(folder, name, source);
  const [esm, cjs] = await Promise.all(files.map((file) => run(folder, ['node', file])));
  expect(cjs).toBe(esm);
  return JSON.parse(esm);
}

/** Checks what consumers/train.ts printed: both metrics must have found the column that holds the class. */
export function expectLearning(printed: unknown): void {
  const { learned, baseline, W } = printed as { learned: number; baseline: number; W: number[][] };
  expect(learned).toBeGreaterThan(0.99);
  expect(baseline).toBeLessThan(0.9);
  expect(W[0][0]).toBeGreaterThan(10 * W[1][1]);
}

export function mlrank(folder: string, ...args: string[]): Promise<string> {
  return run(folder, [join(folder, 'node_modules/.bin/mlrank'), ...args]);
}

/** Training goes on alone if a loss does not work in a thread, so only counting shows that threads helped. */
export async function chunksDoneByThreads(folder: string, args: string[]): Promise<number> {
  cpSync(join(CONSUMERS, 'count-chunks.cjs'), join(folder, 'count-chunks.cjs'));
  await run(folder, ['node', '--require', './count-chunks.cjs', ...args]);
  return Number(readFileSync(join(folder, 'chunks.txt'), 'utf8'));
}

/** Checks that every loss of the given modules reaches threads, from an ES module and from CommonJS. */
export async function expectThreadsToHelp(folder: string, core: string, losses: Record<string, string>): Promise<void> {
  cpSync(join(CONSUMERS, 'threads.cjs'), join(folder, 'threads.cjs'));
  for (const way of ['import', 'require']) {
    // Without a loss, core uses the copy of the default one that it bundles.
    for (const loss of [[], ...Object.entries(losses)]) {
      expect(await chunksDoneByThreads(folder, ['threads.cjs', way, core, ...loss]), `${way} ${loss}`).toBeGreaterThan(
        0,
      );
    }
  }
}
