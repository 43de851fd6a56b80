import { createHash, randomUUID } from 'node:crypto';
import { deserialize, serialize } from 'node:v8';
import { type Task, waitFor } from '@mlrank/solver';
import { InputError } from '@mlrank/validate';
import type { Redis } from 'ioredis';
import { type DataReference, keys, LEASE_SECONDS } from './protocol.js';

// Small enough that other commands on the connection are not held up for long.
export const PART_BYTES = 2 ** 20;

// KEYS are the data and the set of runs that hold it. ARGV is the run, the lease, and perhaps a part to store.
const HOLD = `
  redis.call('SADD', KEYS[2], ARGV[1])
  if ARGV[3] then redis.call('HSET', KEYS[1], ARGV[3], ARGV[4]) end
  for _, key in ipairs(KEYS) do redis.call('EXPIRE', key, ARGV[2]) end
  return redis.call('HLEN', KEYS[1])`;
const RELEASE = `
  redis.call('SREM', KEYS[2], ARGV[1])
  if redis.call('EXISTS', KEYS[2]) == 0 then redis.call('UNLINK', KEYS[1]) end`;

export function* splitAndHash(value: unknown): Task<{ parts: Buffer[]; reference: DataReference }> {
  const bytes = serialize(value);
  const hash = createHash('sha256');
  const parts: Buffer[] = [];
  for (let start = 0; start < bytes.length; start += PART_BYTES) {
    const part = bytes.subarray(start, start + PART_BYTES);
    hash.update(part);
    parts.push(part);
    yield;
  }
  return { parts, reference: { hash: hash.digest('hex'), bytes: bytes.length } };
}

/** One run's hold on data in Redis. Runs on the same data share one copy, which the last to leave deletes. */
export class SharedData {
  private readonly holder = randomUUID();
  private released = false;

  constructor(
    private readonly redis: Redis,
    private readonly parts: Buffer[],
    readonly reference: DataReference,
  ) {}

  /** Uploads the data unless all of it is there, as it is until the lease runs out. */
  *ensure(): Task<void> {
    if ((yield* waitFor(this.renew())) === this.parts.length) return;
    for (const [index, part] of this.parts.entries()) yield* waitFor(this.run(HOLD, LEASE_SECONDS, index, part));
  }

  renew(): Promise<unknown> {
    return this.run(HOLD, LEASE_SECONDS);
  }

  release(): Promise<unknown> {
    const done = this.run(RELEASE);
    this.released = true;
    return done;
  }

  private run(script: string, ...values: (number | Buffer)[]): Promise<unknown> {
    if (this.released) throw new Error('The data is in use after its release.');
    const { hash } = this.reference;
    return this.redis.eval(script, 2, keys.data(hash), keys.holders(hash), this.holder, ...values);
  }
}

export function* download(redis: Redis, { hash, bytes }: DataReference): Task<unknown> {
  const whole = Buffer.alloc(bytes);
  for (let index = 0; index * PART_BYTES < bytes; index++) {
    const part = yield* waitFor(redis.hgetBuffer(keys.data(hash), String(index)));
    if (!part) throw droppedByRedis();
    whole.set(part, index * PART_BYTES);
  }
  return deserialize(whole);
}

export function droppedByRedis(): InputError {
  return new InputError(
    'Redis has dropped the data or the jobs of this run. Set its maxmemory-policy to noeviction, and run again.',
  );
}
