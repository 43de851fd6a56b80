import { randomUUID } from 'node:crypto';
import { deserialize } from 'node:v8';
import { InputError } from '@mlrank/validate';
import { Queue } from 'bullmq';
import type { Redis } from 'ioredis';
import type { Address } from '../address.js';
import { redisError } from '../connection.js';
import { type Answer, type JobData, keys, PREFIX, QUEUE, TICK_MILLISECONDS } from '../protocol.js';

const ANSWERS_PER_READ = 16;

/** A trainer's connection to Redis. It does not reconnect: once it is lost, all that waits on it fails. */
export class Link {
  readonly id = randomUUID();
  readonly queue: Queue<JobData>;
  /** Where the answers of each batch under way are put. */
  readonly answers = new Map<string, Answer[]>();
  /** Time is counted in ticks, so that a spell of blocking work here is not taken for silence elsewhere. */
  ticks = 0;
  private heardAt = 0;
  private failure?: InputError;
  private readonly timer = setInterval(() => this.tick(), TICK_MILLISECONDS);
  private readonly sleepers: (() => void)[] = [];
  private readonly cleanUps = new Set<() => Promise<void>>();

  constructor(
    readonly address: Address,
    readonly waitSeconds: number,
    readonly redis: Redis,
    private readonly listener: Redis,
  ) {
    this.queue = new Queue(QUEUE, {
      connection: redis,
      prefix: PREFIX,
      // Its check prints to the console.
      skipVersionCheck: true,
      streams: { events: { maxLen: 100 } },
    });
    this.queue.on('error', () => {});
    redis.on('end', () => this.lose());
    this.listen().catch((error) => this.end(this.explain(error)));
  }

  hasWaitedSince(tick: number): boolean {
    return (this.ticks - tick) * TICK_MILLISECONDS > 1000 * this.waitSeconds;
  }

  /** Resolves at the next answer or tick. */
  async nextEvent(): Promise<void> {
    if (!this.failure) await new Promise<void>((wake) => this.sleepers.push(wake));
    if (this.failure) throw this.failure;
  }

  /** The error to show in place of one that was thrown while Redis was in use. */
  explain<T>(error: T): T | InputError {
    if (this.redis.status !== 'ready' || this.listener.status !== 'ready') this.lose();
    const isReply = error instanceof Error && error.name === 'ReplyError';
    return isReply ? redisError(error, this.address) : (this.failure ?? error);
  }

  /** Returns a function that starts the clean-up, once. `close` starts any that remain, and waits for them all. */
  defer(cleanUp: () => Promise<unknown>): () => void {
    let started: Promise<void> | undefined;
    const forget = (): void => void this.cleanUps.delete(start);
    // If Redis is gone, the leases do the cleaning.
    const start = (): Promise<void> => (started ??= cleanUp().then(forget, forget));
    this.cleanUps.add(start);
    return start;
  }

  checkOpen(): void {
    if (this.failure) throw this.failure;
  }

  async close(): Promise<void> {
    this.failure ??= new InputError('This cluster has been closed. Call connectCluster again.');
    await Promise.all([...this.cleanUps].map((start) => start()));
    await this.redis.del(keys.inbox(this.id)).catch(() => {});
    this.end(this.failure);
    await this.queue.close().catch(() => {});
  }

  private async listen(): Promise<void> {
    const inbox = keys.inbox(this.id);
    for (;;) {
      const [first, rest] = await Promise.all([
        this.listener.blpopBuffer(inbox, 0),
        this.listener.lpopBuffer(inbox, ANSWERS_PER_READ),
      ]);
      for (const bytes of [...(first?.slice(1) ?? []), ...(rest ?? [])]) {
        const answer: Answer = deserialize(bytes);
        this.answers.get(answer.batch)?.push(answer);
      }
      this.wake();
    }
  }

  private tick(): void {
    this.ticks++;
    const hear = (): void => {
      this.heardAt = this.ticks;
    };
    this.redis.ping().then(hear, hear);
    if (this.hasWaitedSince(this.heardAt + 1)) this.lose();
    this.wake();
  }

  private wake(): void {
    for (const wake of this.sleepers.splice(0)) wake();
  }

  private lose(): void {
    const { shown } = this.address;
    this.end(new InputError(`The connection to Redis at ${shown} was lost. Check that it is running, and run again.`));
  }

  private end(failure: InputError): void {
    this.failure ??= failure;
    clearInterval(this.timer);
    for (const redis of [this.redis, this.listener]) if (redis.status !== 'end') redis.disconnect();
    this.wake();
  }
}
