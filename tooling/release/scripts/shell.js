// These scripts run before anything is installed, so they use Node alone.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));

const { packageManager, engines } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));

/** Leaves stdin and stdout to the command that follows. */
export const ON_STDERR = { stdio: ['ignore', 2, 2] };

/** Ends this process if the command fails. */
export function run(command, args, options = {}) {
  const { status, error } = spawnSync(command, args, {
    cwd: ROOT,
    stdio: 'inherit',
    env: { ...process.env, TURBO_TELEMETRY_DISABLED: '1' },
    ...options,
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

/** Runs the release of pnpm that package.json names, which npm fetches the first time. */
export function pnpm(args, options) {
  const needed = engines.node.replace('>=', '');
  if (process.versions.node.localeCompare(needed, 'en', { numeric: true }) < 0) {
    console.error(`mlrank needs Node ${needed} or later, but this is ${process.versions.node}.`);
    process.exit(1);
  }
  // On Windows, npx is a batch file.
  const shell = process.platform === 'win32';
  run('npx', ['--yes', '--loglevel=error', packageManager, ...args], { shell, ...options });
}
