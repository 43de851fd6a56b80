// `npm run` passes on the Ctrl-C that its child has already had from the terminal. The two come this close together.
const ECHO_MILLISECONDS = 100;

/** Runs `work` with a signal that the first of these signals aborts. The next one ends the process, as it usually does. */
export async function interruptibly<T>(
  signals: readonly NodeJS.Signals[],
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  const controller = new AbortController();
  function release(): void {
    for (const name of signals) process.off(name, interrupt);
  }
  function interrupt(): void {
    // A timer could be held up by the work, and the second Ctrl-C with it.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ECHO_MILLISECONDS);
    release();
    controller.abort(new Error('Stopped before there was a model to save.'));
  }
  for (const name of signals) process.on(name, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    release();
  }
}
