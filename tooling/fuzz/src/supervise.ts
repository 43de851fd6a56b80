import { type ChildProcess, fork } from 'node:child_process';
import { Worker } from 'node:worker_threads';

export type Verdict = 'read' | 'refused' | { fault: string };

export interface Caps {
  seconds: number;
  megabytes: number;
}

const MIB: number = 2 ** 20;

/** Node's own cap covers the heap but not typed arrays, and the main thread may be too busy to look. */
const WATCHDOG = `setInterval(() => {
  if (process.memoryUsage.rss() < require('node:worker_threads').workerData) return;
  require('node:fs').writeSync(2, 'It went over the cap on memory.');
  process.kill(process.pid, 'SIGKILL');
}, 10)`;

/** In the supervised process: answers each case that the supervisor asks for. */
export function serve<Settings>(judge: (index: number, settings: Settings) => Promise<Verdict>): void {
  const cap = Number(process.argv[2]) * MIB;
  new Worker(WATCHDOG, { eval: true, workerData: cap, execArgv: [] }).unref();
  process.on('message', async ({ index, settings }: { index: number; settings: Settings }) => {
    const verdict = await judge(index, settings);
    // An array that was never written to takes no pages, so the watchdog does not see it.
    const isHuge = process.memoryUsage().arrayBuffers > cap;
    process.send?.(isHuge ? { fault: 'It allocated more than the cap on memory.' } : verdict);
  });
}

function ask(child: ChildProcess, question: object, seconds: number): Promise<Verdict> {
  return new Promise((resolve) => {
    let printed = '';
    const timer = setTimeout(() => end({ fault: `It took more than ${seconds} s.` }), 1000 * seconds);
    function end(verdict: Verdict): void {
      clearTimeout(timer);
      child.removeAllListeners('message').removeAllListeners('close').stderr?.removeAllListeners('data');
      resolve(verdict);
    }
    child.stderr?.on('data', (chunk) => {
      printed += chunk;
    });
    child.on('message', (verdict) => end(verdict as Verdict));
    child.on('close', (code, signal) => end({ fault: `It ended with ${signal ?? code}. ${printed.slice(0, 1000)}` }));
    child.send(question);
  });
}

/** Has `script` judge the cases from 0 up to `count`, within the caps. After a fault, a new process takes over. */
export async function* supervise(
  script: string,
  count: number,
  settings: object,
  { seconds, megabytes }: Caps,
): AsyncIterable<[index: number, verdict: Verdict]> {
  const start = (): ChildProcess => fork(script, [String(megabytes)], { silent: true, execArgv: [] });
  let child = start();
  try {
    for (let index = 0; index < count; index++) {
      const verdict = await ask(child, { index, settings }, seconds);
      if (typeof verdict === 'object') {
        child.kill('SIGKILL');
        child = start();
      }
      yield [index, verdict];
    }
  } finally {
    child.kill('SIGKILL');
  }
}
