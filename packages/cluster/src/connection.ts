import { InputError } from '@mlrank/validate';
import { Redis, type RedisOptions } from 'ioredis';
import type { Address } from './address.js';

export const DEFAULT_WAIT_SECONDS = 5;

const OLDEST_REDIS = '6.2';
const BAD_LOGIN = 'Check the user name and password in the URL.';
const CURES = new Map([
  ['WRONGPASS', BAD_LOGIN],
  ['NOAUTH', BAD_LOGIN],
  ['NOPERM', 'Give its user the keys and channels mlrank:*, and the commands on them.'],
  ['OOM', 'It is out of memory: raise its maxmemory.'],
  ['ERR', 'Check the database number, user name and password in the URL.'],
]);

/** Errors from ioredis may quote the command that failed, password and all, so only their code is passed on. */
export function redisError(error: unknown, { shown }: Address): InputError {
  const { name, message = '', code = 'no answer' } = error as Partial<NodeJS.ErrnoException>;
  if (name !== 'ReplyError') {
    return new InputError(`Cannot reach Redis at ${shown} (${code}). Check that it is running, and the URL.`);
  }
  const reply = /^[A-Z]+\b/.exec(message)?.[0] ?? 'ERR';
  return new InputError(`Redis at ${shown} refused a command (${reply}). ${CURES.get(reply) ?? 'See its log.'}`);
}

async function checkVersion(redis: Redis, { shown }: Address): Promise<void> {
  const version = /^redis_version:([\d.]+)/m.exec(await redis.info('server'))?.[1] ?? OLDEST_REDIS;
  if (version.localeCompare(OLDEST_REDIS, 'en', { numeric: true }) >= 0) return;
  throw new InputError(`Redis at ${shown} is version ${version}. Use ${OLDEST_REDIS} or later.`);
}

/** Waits for a step of connecting, but not for ever. */
export async function connecting(step: Promise<unknown>, address: Address, waitSeconds: number): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error()), 1000 * waitSeconds);
  });
  try {
    await Promise.race([step, late]);
  } catch (error) {
    throw error instanceof InputError ? error : redisError(error, address);
  } finally {
    clearTimeout(timer);
  }
}

function open(redis: Redis, address: Address): Promise<unknown> {
  // The listener stays, as ioredis prints any error that has none.
  const failed = new Promise((_, reject) => redis.on('error', reject));
  return Promise.race([failed, redis.connect().then(() => checkVersion(redis, address))]);
}

/** Opens two connections, as one that waits for messages can do nothing else. If either fails, neither stays open. */
export async function connectPair(
  address: Address,
  waitSeconds: number,
  retryStrategy: RedisOptions['retryStrategy'],
): Promise<[commands: Redis, listener: Redis]> {
  const options = {
    ...address.options,
    retryStrategy,
    lazyConnect: true,
    maxRetriesPerRequest: null,
    connectTimeout: 1000 * waitSeconds,
    disconnectTimeout: 100,
  };
  const pair: [Redis, Redis] = [new Redis(options), new Redis(options)];
  try {
    for (const redis of pair) await connecting(open(redis, address), address, waitSeconds);
    return pair;
  } catch (error) {
    for (const redis of pair) redis.disconnect();
    throw error;
  }
}
