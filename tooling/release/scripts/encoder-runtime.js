// Installs the encoder's optional peer outside the workspace, for the integration tests and the benchmark. They set
// MLRANK_CACHE to this folder, where the encoder looks for its runtime and keeps its models.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ON_STDERR, ROOT, run } from './shell.js';

const [NAME, VERSION] = ['@huggingface/transformers', '4.3.2'];
const FOLDER = join(ROOT, 'node_modules/.cache/mlrank');

const manifest = join(FOLDER, 'node_modules', NAME, 'package.json');
if (!existsSync(manifest) || JSON.parse(readFileSync(manifest, 'utf8')).version !== VERSION) {
  // The install script of onnxruntime-node fetches GPU libraries, which are not used.
  const flags = ['--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error', '--prefix', FOLDER];
  run('npm', ['install', `${NAME}@${VERSION}`, ...flags], { ...ON_STDERR, shell: process.platform === 'win32' });
}
