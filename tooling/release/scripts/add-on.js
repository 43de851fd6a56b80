import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { ON_STDERR, ROOT } from './shell.js';

const NATIVE = join(ROOT, 'packages/native');

/** Builds the native back end into a folder, if that can be done here. linalg looks for it beside the bundles' folders. */
export function tryAddOn(folder) {
  if (process.env.MLRANK_BACKEND === 'wasm') return;
  const { status } = spawnSync(process.execPath, [join(NATIVE, 'scripts/build.js')], ON_STDERR);
  if (status === 0) cpSync(join(NATIVE, 'mlrank.node'), join(folder, 'mlrank.node'));
  else console.error('The native back end was not built, so mlrank will run on WebAssembly.');
}
