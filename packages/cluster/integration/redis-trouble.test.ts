import { inspect } from 'node:util';
import { connectCluster, startWorker } from '@mlrank/cluster';
import { trainAsync } from '@mlrank/core';
import { map } from '@mlrank/loss-map';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished } from 'vitest';
import { accidentProne, connect, PATIENTLY, privateRedis, vehicle, wine, worker } from './support.js';

const PASSWORD = 'c0rrect/h@rse';
const withLogin = (port, login, path = '') => `redis://${login}@127.0.0.1:${port}${path}`;

it('logs in with a password, and never shows it', async () => {
  const { port } = await privateRedis(['--requirepass', PASSWORD]);
  const login = `:${encodeURIComponent(PASSWORD)}`;
  await worker(withLogin(port, login, '/3'));
  const cluster = await connect(withLogin(port, login, '/3'));
  expect((await trainAsync(wine, { C: 100, cluster })).diagnostics.status).toBe('converged');
  expect(inspect(cluster, { depth: null })).not.toContain('c0rrect');

  for (const [url, message] of [
    [withLogin(port, ':c0rrect-not'), 'WRONGPASS'],
    [withLogin(port, `nobody${login}`), 'WRONGPASS'],
    [withLogin(port, login, '/999'), 'database number'],
    [`redis://127.0.0.1:${port}`, 'NOAUTH'],
  ]) {
    for (const join of [() => connectCluster(url), () => startWorker(url, { losses: [map] })]) {
      const error = await join().catch((thrown) => thrown);
      expect(error).toMatchObject({ name: 'InputError', message: expect.stringContaining(message) });
      expect(inspect(error, { depth: null, showHidden: true })).not.toContain('c0rrect');
    }
  }
});

it('does not pass on a reply that quotes the password', async () => {
  const { port } = await privateRedis(['--rename-command', 'AUTH', '']);
  const error = await connectCluster(withLogin(port, ':c0rrect')).catch((thrown) => thrown);
  expect(error.message).toContain('refused a command');
  expect(inspect(error, { depth: null, showHidden: true })).not.toContain('c0rrect');
});

it('fails to start a worker that cannot open all its connections', async () => {
  const { url } = await privateRedis(['--maxclients', '2']);
  await expect(startWorker(url, { losses: [map] })).rejects.toMatchObject({ name: 'InputError' });
});

async function command(url, ...words) {
  const client = new Redis(url);
  await client.call(...words);
  client.disconnect();
}

it.each([
  ['dies', (server) => server.stop(), 'was lost'],
  ['freezes', (server) => server.child.kill('SIGSTOP'), 'was lost'],
  // The list of workers is emptied too, and a busy worker needs time to sign in again.
  ['is emptied', (server) => command(server.url, 'flushall'), 'Redis has dropped', 20],
  ['runs out of memory', (server) => command(server.url, 'config', 'set', 'maxmemory', '1'), 'out of memory'],
])('ends a run whose Redis %s', async (_, harm, message, waitSeconds = 2) => {
  const server = await privateRedis();
  const slow = await worker(server.url, 'crawl');
  const cluster = await connect(server.url, { waitSeconds });
  const failed = expect(trainAsync(vehicle, { loss: accidentProne, cluster })).rejects.toThrow(message);
  await slow.prints('Under way');
  await harm(server);
  await failed;
  await cluster.close();
  // The worker ends by itself only if nothing is left open.
  expect(await slow.stop('SIGTERM')).toBeTypeOf('number');
});

it('has a worker say that Redis is lost, and join again when it is back', async () => {
  const server = await privateRedis();
  const notices = [];
  const joined = await startWorker(server.url, { losses: [map], onNotice: (notice) => notices.push(notice) });
  onTestFinished(() => joined.close());
  await server.stop();
  await expect.poll(() => notices, PATIENTLY).toEqual([expect.stringContaining('was lost')]);
  await privateRedis([], server.port);
  const model = await trainAsync(wine, { loss: map, C: 100, cluster: await connect(server.url) });
  expect(model.diagnostics.status).toBe('converged');
  expect(notices).toEqual([expect.stringContaining('was lost'), expect.stringContaining('is back')]);
});
