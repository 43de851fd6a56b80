import { trainAsync } from '@mlrank/core';
import { map } from '@mlrank/loss-map';
import { runTask, runTaskAsync } from '@mlrank/solver';
import { expect, it } from 'vitest';
import { keys, LEASE_SECONDS } from '../src/protocol.js';
import { download, SharedData, splitAndHash } from '../src/shared-data.js';
import { MOST_DATA_SETS } from '../src/worker/workbench.js';
import { connect, sharedRedis, wine, worker } from './support.js';

const redis = sharedRedis();

it('keeps one copy, in parts and with an expiry, until its last holder leaves', async () => {
  const value = { odd: Uint8Array.of(1, 2, 3), large: Float64Array.from({ length: 400_000 }, (_, i) => Math.sin(i)) };
  const { parts, reference } = runTask(splitAndHash(value));
  const [first, second] = [1, 2].map(() => new SharedData(redis.client, parts, reference));
  const before = await redis.calls('hset');
  for (const holder of [first, second]) await runTaskAsync(holder.ensure());
  expect((await redis.calls('hset')) - before).toBe(4);
  for (const key of [keys.data(reference.hash), keys.holders(reference.hash)]) {
    expect(await redis.client.ttl(key)).toSatisfy((seconds) => seconds > 0 && seconds <= LEASE_SECONDS);
  }

  await first.release();
  const copy = await runTaskAsync(download(redis.client, reference));
  expect(copy.large.every((number, i) => number === value.large[i])).toBe(true);
  await second.release();
  expect(await redis.leftovers()).toEqual([]);
  await expect(runTaskAsync(download(redis.client, reference))).rejects.toThrow('Redis has dropped the data');
});

it('uploads again data whose lease has run out', async () => {
  const { parts, reference } = runTask(splitAndHash('some data'));
  const shared = new SharedData(redis.client, parts, reference);
  await runTaskAsync(shared.ensure());
  await redis.client.del(keys.data(reference.hash), keys.holders(reference.hash));
  await runTaskAsync(shared.ensure());
  expect(await runTaskAsync(download(redis.client, reference))).toBe('some data');
  await shared.release();
});

it('sends data to a worker once, which keeps only the latest few sets', async () => {
  await worker(redis.url);
  const cluster = await connect(redis.url);
  // Only downloads read a field of a data key.
  const monitor = await redis.client.monitor();
  let downloads = 0;
  monitor.on('monitor', (_, [command, key]) => {
    if (command === 'hget' && key.startsWith(keys.data(''))) downloads++;
  });
  const trainWithout = (skipped) =>
    trainAsync(
      { rows: wine.rows.slice(skipped), labels: wine.labels.slice(skipped) },
      { loss: map, C: 100, maxPasses: 5, cluster },
    );
  try {
    await trainWithout(0);
    await trainWithout(0);
    expect(downloads).toBe(1);
    for (let skipped = 1; skipped <= MOST_DATA_SETS; skipped++) await trainWithout(skipped);
    await trainWithout(0);
    expect(downloads).toBe(MOST_DATA_SETS + 2);
  } finally {
    monitor.disconnect();
  }
  await redis.expectClean();
});
