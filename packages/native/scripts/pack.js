// node pack.js ADD-ONS OUT
// Packs ADD-ONS/PLATFORM/mlrank.node for every platform, and @mlrank/native with those packages as its optional
// dependencies. They are named only here, since a lockfile cannot hold a version that is not yet published.
import { execSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { PLATFORMS } from '../platforms.cjs';

const FOLDER = fileURLToPath(new URL('..', import.meta.url));
const read = (file) => readFileSync(join(FOLDER, file));

const [addOns, out] = process.argv.slice(2).map((path) => resolve(path));
if (!out) {
  console.error('Give two folders: the one that holds PLATFORM/mlrank.node, and the one for the tarballs.');
  process.exit(1);
}
const addOnOf = (platform) => join(addOns, platform, 'mlrank.node');
const missing = Object.keys(PLATFORMS)
  .map(addOnOf)
  .filter((file) => !existsSync(file));
if (missing.length > 0) {
  console.error(`A release needs every platform's add-on. Build these first:\n${missing.join('\n')}`);
  process.exit(1);
}

function pack(manifest, contents) {
  const folder = mkdtempSync(join(tmpdir(), 'mlrank-native-'));
  try {
    const files = { 'package.json': `${JSON.stringify(manifest, null, 2)}\n`, LICENSE: read('LICENSE'), ...contents };
    for (const [file, content] of Object.entries(files)) writeFileSync(join(folder, file), content);
    const tarball = execSync('npm pack --silent', { cwd: folder, encoding: 'utf8' }).trim();
    cpSync(join(folder, tarball), join(out, tarball));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { scripts: _, ...manifest } = JSON.parse(read('package.json'));
const { version, license, engines } = manifest;
const optionalDependencies = {};
mkdirSync(out, { recursive: true });
for (const [platform, fields] of Object.entries(PLATFORMS)) {
  const name = `${manifest.name}-${platform}`;
  const description = `The add-on of ${manifest.name} for ${platform}`;
  optionalDependencies[name] = version;
  pack(
    {
      name,
      version,
      description,
      license,
      engines,
      ...fields,
      type: 'commonjs',
      main: 'mlrank.node',
      files: ['mlrank.node'],
    },
    {
      'README.md': `# ${name}\n\n${description}. Install \`${manifest.name}\`, which picks the right one.\n`,
      'mlrank.node': readFileSync(addOnOf(platform)),
    },
  );
}
pack(
  { ...manifest, optionalDependencies },
  Object.fromEntries(['README.md', ...manifest.files].map((file) => [file, read(file)])),
);
