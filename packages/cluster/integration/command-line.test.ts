import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { dataPath } from '@mlrank/fixtures';
import { afterAll, expect, it } from 'vitest';
import { freePort, startCli } from './processes.js';
import { contentsOf, PLUGIN, privateRedis, sharedRedis, worker } from './support.js';

// A command ends by itself only if the cluster has left nothing open.

const redis = sharedRedis();
const folder = mkdtempSync(join(tmpdir(), 'mlrank-cluster-'));
afterAll(() => rmSync(folder, { recursive: true }));

it.each([
  ['train', 'vehicle-train.csv', '--loss', 'map', '-C', '100'],
  ['tune', 'wine.csv', '--folds', '2'],
])('%s --redis saves the local model, and not the password', async (command, data, ...flags) => {
  const { port } = await privateRedis(['--requirepass', 'sesame']);
  const url = `redis://:sesame@127.0.0.1:${port}`;
  const helper = await worker(url);
  const files = [];
  for (const where of [[], ['--redis', url]]) {
    const path = join(folder, `${command}-${where.length}.json`);
    const run = startCli([command, dataPath(data), ...flags, ...where, '-o', path]);
    expect(await run.ended, run.output()).toBe(0);
    files.push(readFileSync(path, 'utf8'));
    expect(run.output() + helper.output() + files).not.toContain('sesame');
  }
  const [local, remote] = files.map((text) => contentsOf(JSON.parse(text)));
  expect(remote).toEqual(local);
});

it.each([['train', dataPath('wine.csv'), '-o', join(folder, 'none.json')], ['worker']])(
  '%s says that there is no Redis',
  async (...words) => {
    const port = await freePort();
    const run = startCli([...words, '--redis', `redis://:sesame@127.0.0.1:${port}`]);
    expect(await run.ended).toBeGreaterThan(0);
    expect(run.output()).toContain(`Cannot reach Redis at 127.0.0.1:${port}`);
    expect(run.output()).not.toContain('sesame');
  },
);

it('train says that there is no worker', async () => {
  const run = startCli(['train', dataPath('wine.csv'), '-o', join(folder, 'none.json'), '--redis', redis.url]);
  expect(await run.ended).toBeGreaterThan(0);
  expect(run.output()).toContain('No worker joined');
});

it('Ctrl-C leaves nothing in Redis', async () => {
  const slow = await worker(redis.url, 'crawl');
  const flags = ['--loss', PLUGIN, '-o', join(folder, 'stopped.json'), '--redis', redis.url];
  const run = startCli(['train', dataPath('vehicle-train.csv'), ...flags]);
  await slow.prints('Under way');
  expect(await run.stop('SIGINT')).toBeTypeOf('number');
  await redis.expectClean();
});
