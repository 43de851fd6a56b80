// Builds the `mlrank` package that `npm install git+…` gives: the command, the library and the add-on, in dist/.
import { cpSync, existsSync } from 'node:fs';
import { tryAddOn } from './add-on.js';
import { bundleCommand, bundleLibrary, prepareSources } from './bundle.js';

// pnpm runs this script on every install of the workspace, and npm runs it twice for one install from git.
const isWorkspaceInstall = process.env.npm_config_user_agent?.startsWith('pnpm');
const DATA = 'dist/data';

if (!isWorkspaceInstall && !existsSync(DATA)) {
  prepareSources();
  await bundleCommand('dist/command');
  await bundleLibrary('dist/library');
  tryAddOn('dist');
  // The command reads ../data. Copied last, it also marks the build as whole.
  cpSync('apps/cli/data', DATA, { recursive: true });
}
