// Compiles the add-on into mlrank.node. Arguments go to `cargo build`.
import { spawnSync } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const FOLDER = fileURLToPath(new URL('..', import.meta.url));
const ADD_ON = join(FOLDER, 'mlrank.node');

const { status, error, stdout } = spawnSync(
  'cargo',
  ['build', '--release', '--locked', '--message-format=json-render-diagnostics', ...process.argv.slice(2)],
  { cwd: FOLDER, stdio: ['ignore', 'pipe', 'inherit'], encoding: 'utf8', maxBuffer: 2 ** 26 },
);
if (error?.code === 'ENOENT') {
  console.error('The native back end needs Rust, but cargo was not found. Install it from https://rustup.rs.');
  process.exit(1);
}
if (error) throw error;
if (status !== 0) process.exit(status ?? 1);

// Cargo says where the library is, which depends on the platform and on the user's settings.
const library = stdout
  .split('\n')
  .filter((line) => line.startsWith('{'))
  .map((line) => JSON.parse(line))
  .findLast(({ target }) => target?.kind.includes('cdylib'))
  .filenames.find((file) => /\.(so|dylib|dll)$/.test(file));
// Overwriting the file in place would crash a process that has it loaded.
rmSync(ADD_ON, { force: true });
copyFileSync(library, ADD_ON);
