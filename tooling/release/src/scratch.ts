import { execFile } from 'node:child_process';
import { cpSync, mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { dataPath } from '@mlrank/fixtures';
import { afterAll } from 'vitest';
import { ROOT, sourceFiles } from './workspace.js';

// What npm and vitest add to the environment would lead child processes back to this checkout.
const ADDED = /^(npm_(?!config_)|npm_config_(local_prefix|user_agent|loglevel)$|INIT_CWD$|NODE_PATH$|NODE_ENV$)/;
export const USER_ENV: NodeJS.ProcessEnv = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !ADDED.test(name)),
);
USER_ENV.PATH = process.env.PATH?.replace(/[^:]*node_modules\/\.bin:/g, '');

/** Gives new folders outside the checkout, and removes them after the file's tests. */
export function scratchFolders(): (name: string) => string {
  const parent = realpathSync(mkdtempSync(join(tmpdir(), 'mlrank-')));
  afterAll(() => rmSync(parent, { recursive: true, force: true }));
  return (name) => mkdtempSync(join(parent, `${name}-`));
}

/** Resolves to the command's stdout. If it fails, the error holds all its output. */
export function run(cwd: string, [command, ...args]: string[], env: NodeJS.ProcessEnv = {}): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd, env: { ...USER_ENV, ...env }, maxBuffer: 2 ** 26 };
    const child = execFile(command, args, options, (error, stdout) =>
      error ? reject(new Error(`${error.message}\n${stdout}`)) : resolve(stdout),
    );
    child.stdin?.end();
  });
}

export function link(target: string, path: string): void {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path, 'junction');
}

export function copyData(folder: string, ...more: string[]): void {
  for (const file of ['wine.csv', 'wine-train.csv', 'wine-test.csv', 'iris.csv', ...more]) {
    cpSync(dataPath(file), join(folder, file));
  }
}

/** Makes a git repository of the working tree, with its uncommitted changes and without its builds. */
export async function copyRepository(folder: string): Promise<string> {
  for (const file of sourceFiles()) cpSync(join(ROOT, file), join(folder, file));
  const author = ['-c', 'user.name=mlrank', '-c', 'user.email=mlrank@localhost', '-c', 'commit.gpgsign=false'];
  await run(folder, ['git', 'init', '--initial-branch=main']);
  await run(folder, ['git', 'add', '.']);
  await run(folder, ['git', ...author, 'commit', '--no-verify', '--message=Copy']);
  return folder;
}
