import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { JOBS } from '../jobs/index.js';

type Jobs = typeof JOBS;

/** Runs a job in a new process, so that its time includes warming up and its peak memory is its own. */
export function inFreshProcess<Name extends keyof Jobs>(
  name: Name,
  input: Parameters<Jobs[Name]>[0],
): ReturnType<Jobs[Name]> {
  const script = fileURLToPath(new URL('job.js', import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, name, JSON.stringify(input)], { encoding: 'utf8' }));
}
