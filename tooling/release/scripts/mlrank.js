// Runs the command from a checkout, and builds it first if there is no build.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { bundleCommand, prepareSources } from './bundle.js';
import { ROOT } from './shell.js';

const BUILD = join(ROOT, 'apps/cli/dist');
const BIN = join(BUILD, 'bin.js');

if (!existsSync(BIN)) {
  console.error('This is the first run, so mlrank is being built.');
  prepareSources();
  await bundleCommand(BUILD);
}

// npm starts scripts in the root, and keeps the user's folder in INIT_CWD.
process.chdir(process.env.INIT_CWD ?? '.');
await import(pathToFileURL(BIN).href);
