import { type SpawnSyncOptions, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

/** A path from tooling/bench. This file is bundled into its dist/. */
export const benchPath = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));

interface ProgramOptions extends Pick<SpawnSyncOptions, 'env' | 'input'> {
  /** What to advise if the program fails. */
  cure?: string;
}

/** Runs a program to its end, and returns its output and its wall time. */
export function runProgram(
  program: string,
  parameters: readonly string[],
  { cure = '', ...options }: ProgramOptions = {},
): { output: string; seconds: number } {
  const started = performance.now();
  const run = spawnSync(program, parameters, { ...options, encoding: 'utf8', maxBuffer: 2 ** 28 });
  if (run.status === 0) return { output: run.stdout, seconds: (performance.now() - started) / 1000 };
  const cause = run.stderr?.trim() || run.error?.message || run.signal;
  throw new Error(`${[program, ...parameters].join(' ')} failed:\n${cause}\n${cure}`.trim());
}

/** Runs an R script in peers/, which needs the given package, and returns its output. */
export function runR(script: string, rPackage: string, parameters: readonly string[] = []): string {
  const cure = `Install R and its package ${rPackage}: on Debian, r-cran-${rPackage}. R_LIBS names other libraries.`;
  return runProgram('Rscript', [benchPath(`peers/${script}`), ...parameters], { cure }).output.trim();
}
