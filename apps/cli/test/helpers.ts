import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { dataPath } from '@mlrank/fixtures';
import { afterAll, beforeAll, expect } from 'vitest';
import { run } from '../src/run.js';

/** Runs a file's tests in a new folder that holds these fixtures. */
export function useFolder(...fixtures) {
  const start = process.cwd();
  const folder = mkdtempSync(join(tmpdir(), 'mlrank-cli-'));
  beforeAll(() => {
    process.chdir(folder);
    for (const name of fixtures) copyFileSync(dataPath(name), name);
  });
  afterAll(() => {
    process.chdir(start);
    rmSync(folder, { recursive: true });
  });
}

/** Splits a command line at spaces outside double quotes. */
export const words = (line) => (line.match(/"[^"]*"|\S+/g) ?? []).map((word) => word.replace(/^"(.*)"$/, '$1'));

export async function mlrank(line, { isTTY = false } = {}) {
  const text = { stdout: '', stderr: '' };
  const stream = (name) => {
    const write = (chunk, _, done) => {
      text[name] += chunk;
      done();
    };
    return Object.assign(new Writable({ write }), { isTTY });
  };
  const code = await run(words(line), { stdout: stream('stdout'), stderr: stream('stderr') });
  return { code, ...text };
}

/** The standard output of a command that must succeed. */
export async function output(line) {
  const { code, stdout, stderr } = await mlrank(line);
  expect(code, stderr).toBe(0);
  return stdout;
}

export const json = async (line) => JSON.parse(await output(`${line} --json`));

/** The message of a command that must be refused as a user's mistake. */
export async function refusal(line) {
  const { code, stdout, stderr } = await mlrank(line);
  expect({ code, stdout }, stderr).toEqual({ code: 2, stdout: '' });
  expect(stderr).not.toMatch(/^\s+at /m);
  return stderr;
}

export const read = (path) => readFileSync(path, 'utf8');
export const cellsOf = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => line.split(','));
export const writeCells = (path, rows) => writeFileSync(path, rows.map((row) => `${row.join(',')}\n`).join(''));

export const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));

export function expectClose(actual, expected, digits = 9) {
  expect([actual].flat(3)).toEqual([expected].flat(3).map((value) => expect.closeTo(value, digits)));
}
