import { fileURLToPath } from 'node:url';
import { connectCluster } from '@mlrank/cluster';
import { readLabelled } from '@mlrank/fixtures';
import { defineLoss } from '@mlrank/plugin';
import { Redis } from 'ioredis';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { PREFIX, QUEUE } from '../src/protocol.js';
import definition from './plugin.js';
import { startRedis, startWorkerProcess } from './processes.js';

export const PLUGIN = fileURLToPath(new URL('plugin.js', import.meta.url));
export const accidentProne = defineLoss(definition);
export const wine = readLabelled('wine');
export const vehicle = readLabelled('vehicle-train');
const { rows, labels } = readLabelled('letter-train');
/** Enough rows for a pass to have many chunks. */
export const letter = { rows: rows.slice(0, 1200), labels: labels.slice(0, 1200) };
export const PATIENTLY = { timeout: 20_000 };

/** All of a model but its timings. */
export function contentsOf(model) {
  return JSON.parse(JSON.stringify(model, (key, value) => (/seconds$/i.test(key) ? undefined : value)));
}

export async function worker(url, mishap?) {
  const started = await startWorkerProcess(url, ['--plugin', PLUGIN], { MISHAP: mishap });
  onTestFinished(() => started.stop());
  return started;
}

export async function connect(url, options?) {
  const cluster = await connectCluster(url, options);
  onTestFinished(() => cluster.close());
  return cluster;
}

/** A server that one test may stop or reconfigure. */
export async function privateRedis(settings?, port?) {
  const server = await startRedis(settings, port);
  onTestFinished(() => server.stop());
  return server;
}

/** The server for all of a file's tests, with a client by which to watch it. */
export function sharedRedis() {
  let own: Awaited<ReturnType<typeof startRedis>> | undefined;
  const shared = {
    url: process.env.MLRANK_TEST_REDIS_URL,
    client: undefined,
    /** Data, requests, answers and jobs. */
    async leftovers() {
      const keys = await shared.client.keys(`${PREFIX}:*`);
      const lasting = new RegExp(`^${PREFIX}:(worker:|${QUEUE}:(meta|id|events|marker|stalled|stalled-check)$)`);
      return keys.filter((key) => !lasting.test(key));
    },
    expectClean: () => expect.poll(() => shared.leftovers(), PATIENTLY).toEqual([]),
    /** How many times Redis has run a command. */
    async calls(command) {
      const statistics = await shared.client.info('commandstats');
      return Number(new RegExp(`cmdstat_${command}:calls=(\\d+)`).exec(statistics)?.[1] ?? 0);
    },
    /** Returns a function that counts the jobs taken from their workers from now on. */
    async watchStalls() {
      const stream = `${PREFIX}:${QUEUE}:events`;
      const [[since] = ['0-0']] = await shared.client.xrevrange(stream, '+', '-', 'COUNT', 1);
      return async () =>
        (await shared.client.xrange(stream, `(${since}`, '+')).filter(([, fields]) => fields[1] === 'stalled').length;
    },
  };
  beforeAll(async () => {
    if (!shared.url) own = await startRedis();
    shared.url ||= own.url;
    shared.client = new Redis(shared.url);
  });
  afterAll(async () => {
    await shared.client?.quit();
    await own?.stop();
  });
  return shared;
}
