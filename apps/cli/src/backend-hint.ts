import type { Terminal } from './terminal.js';

const LONG_JOB_SECONDS = 10;
const CHECK_MILLISECONDS = 1000;

/**
 * Says once how to get the native back end, when a job has computed for long on WebAssembly that nobody asked for.
 * Call the result when the job has ended.
 */
export function watchForSlowBackend(terminal: Terminal): () => Promise<void> {
  const before = process.cpuUsage();
  let isSettled = Boolean(process.env.MLRANK_BACKEND);
  async function check(): Promise<void> {
    if (isSettled || process.cpuUsage(before).user < LONG_JOB_SECONDS * 1e6) return;
    isSettled = true;
    if ((await import('@mlrank/linalg/kernels')).backend().name === 'native') return;
    terminal.note(
      'note: This job runs on WebAssembly. The native back end is up to twice as fast: run `npm install ' +
        '@mlrank/native` (in a checkout, `npm run build:native`). Set MLRANK_BACKEND=wasm to hide this note.',
    );
  }
  const timer = setInterval(check, CHECK_MILLISECONDS).unref();
  return () => {
    clearInterval(timer);
    return check();
  };
}
