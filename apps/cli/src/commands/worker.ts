import { once } from 'node:events';
import { startWorker } from '@mlrank/cluster';
import type { Loss, Regularizer } from '@mlrank/plugin';
import { InputError, quote } from '@mlrank/validate';
import { BUILT_IN_LOSSES } from '../input/built-in-losses.js';
import { loadPlugin, lossesOf, regularizersOf } from '../input/plugins.js';
import { interruptibly } from '../interrupt.js';
import type { Terminal } from '../terminal.js';

export async function workerCommand(flags: { redis: string; plugin?: string[] }, terminal: Terminal): Promise<void> {
  const losses: Loss[] = [];
  const regularizers: Regularizer[] = [];
  for (const name of flags.plugin ?? []) {
    const plugin = await loadPlugin(name, 'Unknown plugin.');
    const found = { losses: lossesOf(plugin), regularizers: regularizersOf(plugin) };
    if (found.losses.length + found.regularizers.length === 0) {
      throw new InputError(`The plugin ${quote(name)} exports neither a loss nor a regularizer.`);
    }
    losses.push(...found.losses);
    regularizers.push(...found.regularizers);
  }
  losses.push(...BUILT_IN_LOSSES);
  const worker = await startWorker(flags.redis, { losses, regularizers, onNotice: (text) => terminal.note(text) });
  await interruptibly(['SIGINT', 'SIGTERM'], (signal) => {
    const names = [...losses, ...regularizers].map(({ name }) => name);
    terminal.note(`Ready for work with ${names.join(', ')}. Ctrl-C stops this worker.`);
    return once(signal, 'abort');
  });
  await worker.close();
}
