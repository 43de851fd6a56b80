import { type Task, waitFor } from '@mlrank/solver';
import { InputError, quote } from '@mlrank/validate';
import { type CodeList, checkCode } from '../code-list.js';
import { keys, VERSION, type WorkerCard } from '../protocol.js';
import type { Link } from './link.js';

/** The workers that are connected, and have renewed their card within its lease. */
export class Roster {
  private cards: WorkerCard[] = [];
  private readAt = -1;
  private hadWorkers = false;

  constructor(private readonly link: Link) {}

  /** Counts the workers, waiting a while if there is none. Throws unless all of them have the code. */
  *count(needs: CodeList): Task<number> {
    const since = this.link.ticks;
    for (;;) {
      if (this.readAt !== this.link.ticks) yield* waitFor(this.read());
      const usable = this.cards.filter(({ version }) => version === VERSION);
      for (const card of usable) checkCode(needs, card);
      if (usable.length > 0) {
        this.hadWorkers = true;
        return usable.length;
      }
      if (this.link.hasWaitedSince(since)) throw this.noWorker();
      yield* waitFor(this.link.nextEvent());
    }
  }

  private async read(): Promise<void> {
    const { redis, ticks } = this.link;
    const connected = (await redis.pubsub('CHANNELS', keys.worker('*'))) as string[];
    const cards = connected.length > 0 ? await redis.mget(connected) : [];
    this.cards = cards.flatMap((card) => (card ? [JSON.parse(card)] : []));
    this.readAt = ticks;
  }

  private noWorker(): InputError {
    const [other] = this.cards;
    if (other) {
      return new InputError(
        `The worker ${quote(other.name)} runs version ${quote(other.version)} of @mlrank/cluster, but the trainer ` +
          `runs ${quote(VERSION)}. Install the same version on every machine.`,
      );
    }
    const { address, waitSeconds } = this.link;
    return new InputError(
      this.hadWorkers
        ? `All workers have left Redis at ${address.shown}, and none came back within ${waitSeconds} s. ` +
            'See why they stopped, start them again, and run again.'
        : `No worker joined Redis at ${address.shown} within ${waitSeconds} s. ` +
            'Start one with "mlrank worker --redis URL", using the same URL.',
    );
  }
}
