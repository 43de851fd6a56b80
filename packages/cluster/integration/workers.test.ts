import { train, trainAsync, tuneAsync } from '@mlrank/core';
import { map } from '@mlrank/loss-map';
import { defineLoss } from '@mlrank/plugin';
import { afterEach, describe, expect, it, onTestFinished } from 'vitest';
import { keys } from '../src/protocol.js';
import { startWorkerProcess } from './processes.js';
import { accidentProne, connect, contentsOf, letter, sharedRedis, vehicle, wine, worker } from './support.js';

const redis = sharedRedis();
const options = { loss: accidentProne, C: 100, maxPasses: 12 };
const inputError = (text) => ({ name: 'InputError', message: expect.stringContaining(text) });

afterEach(() => redis.expectClean());

describe('a worker that is killed in mid-pass', () => {
  it('leaves its job to the other worker', async () => {
    const [doomed] = await Promise.all([worker(redis.url, 'die'), worker(redis.url)]);
    const longer = { ...options, maxPasses: 25 };
    const model = await trainAsync(letter, { ...longer, cluster: await connect(redis.url) });
    expect(doomed.child.signalCode).toBe('SIGKILL');
    expect(contentsOf(model)).toEqual(contentsOf(train(letter, longer)));
  });

  it('has the chunks that it answered counted once, when a newcomer does its job again', async () => {
    const doomed = await worker(redis.url, 'die');
    const stalls = await redis.watchStalls();
    const training = trainAsync(letter, { ...options, cluster: await connect(redis.url, { waitSeconds: 60 }) });
    expect(await doomed.ended).toBe('SIGKILL');
    await worker(redis.url);
    expect(contentsOf(await training)).toEqual(contentsOf(train(letter, options)));
    expect(await stalls()).toBeGreaterThan(0);
  });

  it('ends the run if it was the last', async () => {
    await worker(redis.url, 'die');
    const cluster = await connect(redis.url);
    await expect(trainAsync(letter, { ...options, cluster })).rejects.toMatchObject(
      inputError('All workers have left'),
    );
  });
});

it('lets a worker keep a job that outlasts its lock', async () => {
  await worker(redis.url, 'dawdle');
  const stalls = await redis.watchStalls();
  await trainAsync(vehicle, { ...options, maxPasses: 2, cluster: await connect(redis.url) });
  expect(await stalls()).toBe(0);
});

it('takes back the job of a worker that is told to stop', async () => {
  const leaving = await worker(redis.url, 'crawl');
  const stalls = await redis.watchStalls();
  const training = trainAsync(vehicle, { ...options, cluster: await connect(redis.url, { waitSeconds: 60 }) });
  await leaving.prints('Under way');
  await leaving.stop('SIGTERM');
  await worker(redis.url);
  expect(contentsOf(await training)).toEqual(contentsOf(train(vehicle, options)));
  expect(await stalls()).toBe(0);
});

describe('an aborted run', () => {
  it.each([
    // Training has made passes over small samples by then, and so has a model.
    ['training', trainAsync, 'stopped'],
    ['tuning', tuneAsync, 'AbortError'],
  ])('of %s leaves nothing behind, and frees its worker', async (_, fit, ending) => {
    const slow = await worker(redis.url, 'crawl');
    const cluster = await connect(redis.url);
    const controller = new AbortController();
    const run = fit(vehicle, { loss: accidentProne, cluster, signal: controller.signal });
    await slow.prints('Under way');
    expect(await redis.leftovers()).not.toEqual([]);
    controller.abort();
    expect(await run.then(({ diagnostics }) => diagnostics.status).catch(({ name }) => name)).toBe(ending);
    await redis.expectClean();
    expect((await trainAsync(wine, { loss: map, C: 100, cluster })).diagnostics.status).toBe('converged');
  });

  it('gives the best model so far', async () => {
    await worker(redis.url);
    const controller = new AbortController();
    const onProgress = ({ pass }) => pass >= 3 && controller.abort();
    const cluster = await connect(redis.url);
    const model = await trainAsync(vehicle, { loss: map, C: 100, cluster, signal: controller.signal, onProgress });
    expect(model.diagnostics.status).toBe('stopped');
  });
});

it('fails a run whose cluster is closed', async () => {
  const slow = await worker(redis.url, 'crawl');
  const cluster = await connect(redis.url);
  const failed = expect(trainAsync(vehicle, { ...options, cluster })).rejects.toMatchObject(inputError('been closed'));
  await slow.prints('Under way');
  await cluster.close();
  await failed;
  await expect(trainAsync(wine, { cluster })).rejects.toMatchObject(inputError('been closed'));
});

describe('the trainer is told of', () => {
  it('no worker', async () => {
    const cluster = await connect(redis.url, { waitSeconds: 2 });
    await expect(trainAsync(wine, { cluster })).rejects.toMatchObject(inputError('No worker joined'));
  });

  it('code that the worker lacks, or has in another form', async () => {
    await worker(redis.url);
    const cluster = await connect(redis.url);
    const gain = (_, rank, { relevant }) => 1 / (rank * relevant);
    const cases = [
      [trainAsync, { loss: defineLoss({ name: 'mine', gain }) }, 'does not have the loss "mine"'],
      [trainAsync, { loss: defineLoss({ name: 'map', gain }) }, 'a different loss under the name "map"'],
      [tuneAsync, { regularizer: { name: 'mine', trace: 2 } }, 'does not have the regularizer "mine"'],
      [tuneAsync, { regularizer: { name: 'ridge', trace: 2 } }, 'a different regularizer under the name "ridge"'],
      [tuneAsync, { kernel: (a, b) => a[0] * b[0] }, 'is a function, and code is never sent'],
    ];
    for (const [fit, given, message] of cases) {
      await expect(fit(wine, { ...given, cluster })).rejects.toMatchObject(inputError(message));
    }
  });

  it('a worker that joins in mid-run without the plugin', async () => {
    const slow = await worker(redis.url, 'crawl');
    const training = trainAsync(vehicle, { ...options, cluster: await connect(redis.url) });
    const failed = expect(training).rejects.toMatchObject(inputError('does not have the loss "accident-prone"'));
    await slow.prints('Under way');
    const bare = await startWorkerProcess(redis.url);
    onTestFinished(() => bare.stop());
    await failed;
  });

  it('a loss that throws at the worker', async () => {
    await worker(redis.url, 'fail');
    const cluster = await connect(redis.url);
    await expect(trainAsync(vehicle, { ...options, cluster })).rejects.toMatchObject(inputError('out of luck'));
  });

  it('a worker of another version', async () => {
    const key = keys.worker('from-the-future');
    const presence = redis.client.duplicate();
    onTestFinished(() => presence.disconnect());
    await redis.client.set(key, JSON.stringify({ version: '99.0.0', name: 'elsewhere:1' }), 'EX', 30);
    await presence.ping();
    await presence.subscribe(key);
    const cluster = await connect(redis.url, { waitSeconds: 2 });
    await expect(trainAsync(wine, { cluster })).rejects.toMatchObject(inputError('runs version "99.0.0"'));
  });
});
