import type { Terminal } from '../terminal.js';

export type ShowProgress = (fraction: number, text: string) => void;

/** Runs `work` under a progress bar, if standard error is a terminal. The bar is gone when it ends. */
export async function withProgress<T>(terminal: Terminal, work: (show: ShowProgress) => Promise<T>): Promise<T> {
  const { stderr: stream } = terminal.streams;
  if (!stream.isTTY || process.env.TERM === 'dumb') return work(() => {});
  const { default: bars } = await import('cli-progress');
  const bar = new bars.SingleBar(
    // The terminal's cursor and wrapping are left alone, since a second Ctrl-C gives no chance to restore them.
    {
      stream,
      format: '{bar} {percentage}%  {duration_formatted}  {text}',
      barsize: 24,
      clearOnComplete: true,
      linewrap: true,
    },
    bars.Presets.shades_classic,
  );
  bar.start(1, 0, { text: 'starting' });
  terminal.isLineOpen = true;
  try {
    return await work((fraction, text) => bar.update(fraction, { text }));
  } finally {
    bar.stop();
    terminal.isLineOpen = false;
  }
}
