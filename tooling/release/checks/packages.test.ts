import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { dataPath } from '@mlrank/fixtures';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { beforeAll, describe, expect, it } from 'vitest';
import { PLATFORMS, THIS_PLATFORM } from '../../../packages/native/platforms.cjs';
import {
  compile,
  consumer,
  expectLearning,
  expectThreadsToHelp,
  install,
  installedNames,
  LOSSES,
  mlrank,
  printWeight,
  runBothWays,
} from '../src/project.js';
import { run, scratchFolders } from '../src/scratch.js';
import { entriesOf, isInternal, PUBLISHED, ROOT, readText } from '../src/workspace.js';

const scratch = scratchFolders();
const packed = scratch('packed');
const tarballOf = ({ name, version }) => join(packed, `${name.slice(1).replace('/', '-')}-${version}.tgz`);
const native = PUBLISHED.find(({ name }) => name === '@mlrank/native');
const addOns = Object.keys(PLATFORMS).map((platform) => ({ ...native, name: `${native.name}-${platform}` }));
const tarballs = Object.fromEntries(
  [...PUBLISHED, ...addOns].map((manifest) => [manifest.name, `file:${tarballOf(manifest)}`]),
);

/** A project that asks for these packages alone. Prints what they weigh. */
async function projectWith(names, title = names.join(' + ')) {
  const folder = scratch('project');
  await install(folder, Object.fromEntries(names.map((name) => [name, tarballs[name]])), tarballs);
  printWeight(folder, title);
  return folder;
}

beforeAll(async () => {
  const filters = PUBLISHED.filter((manifest) => manifest !== native).map(({ name }) => `--filter=${name}`);
  await run(ROOT, ['npm', 'run', 'pnpm', '--', ...filters, 'pack', '--pack-destination', packed]);

  // This machine's add-on stands in for every platform's, so that npm has them all to choose from.
  await run(ROOT, ['npm', 'run', 'build:native']);
  const built = scratch('add-ons');
  for (const platform of Object.keys(PLATFORMS)) {
    cpSync(join(ROOT, native.folder, 'mlrank.node'), join(built, platform, 'mlrank.node'));
  }
  await run(ROOT, ['node', join(native.folder, 'scripts/pack.js'), built, packed]);
});

describe('the tarball', () => {
  // The command ships wine, with its credit. Other data must not travel without theirs.
  const dataFiles = readdirSync(dataPath(''))
    .filter((file) => !/^(wine|balance)/.test(file))
    .map(dataPath);

  it.each([...PUBLISHED, ...addOns])('of $name is whole and holds nothing else', async (manifest) => {
    const folder = scratch('unpacked');
    const listing = await run(folder, ['tar', '-xvzf', tarballOf(manifest), '--strip-components=1']);
    const files = listing.trim().replaceAll('package/', '').split('\n');

    const { messages, pkg } = await publint({ pkgDir: folder, pack: false, level: 'warning' });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
    expect(JSON.stringify(pkg)).not.toContain('workspace:');
    expect(pkg).toMatchObject({ license: 'MIT', engines: JSON.parse(readText('package.json')).engines });
    expect(readFileSync(join(folder, 'README.md'), 'utf8')).toContain(`# ${manifest.name}\n`);
    expect(readFileSync(join(folder, 'LICENSE'), 'utf8')).toBe(readText('LICENSE'));

    if (manifest.folder === native.folder) {
      const own = manifest === native ? ['load.cjs', 'platforms.cjs'] : ['mlrank.node'];
      expect(files.sort()).toEqual(['LICENSE', 'README.md', 'package.json', ...own].sort());
      return;
    }

    const entries = entriesOf(pkg);
    expect(entries.length > 0 || 'bin' in pkg).toBe(true);
    const built = entries.flatMap(({ file }) => ['js', 'cjs', 'd.ts', 'd.cts'].map((end) => `dist/${file}.${end}`));
    expect(files).toEqual(expect.arrayContaining(built));

    const allowed =
      /^(package\.json|LICENSE|\w+\.md|dist\/[\w.-]+\.c?[jt]s|data\/(wine\.csv|README\.md)|data\/help-centre\/\w+\.(jsonl|npz|qrels))$/;
    expect(files.filter((file) => !allowed.test(file))).toEqual([]);
    // A data set could also be renamed, or bundled as text.
    const contents = files.map((file) => readFileSync(join(folder, file), 'utf8')).join();
    for (const file of dataFiles)
      expect(contents.includes(readFileSync(file, 'utf8').split('\n')[1].trim()), file).toBe(false);
  });
});

it('core with one loss trains, and installs nothing that it does not need', async () => {
  const folder = await projectWith(['@mlrank/core', '@mlrank/loss-map']);
  const unwanted = PUBLISHED.filter(({ folder }) =>
    /losses\/(?!map)|models\/|\/(io|cluster|export|report|cli|native)$/.test(folder),
  );
  const installed = installedNames(folder);
  expect(installed).toContain('@mlrank/solver');
  for (const name of ['bullmq', 'ioredis', ...unwanted.map(({ name }) => name)]) expect(installed).not.toContain(name);
  expectLearning(await runBothWays(folder, 'train', consumer('train.ts')));
});

it("with @mlrank/native, core gets this platform's add-on alone, and does without a broken one", async () => {
  const folder = await projectWith(['@mlrank/core', '@mlrank/loss-map', native.name]);
  const own = `${native.name}-${THIS_PLATFORM}`;
  expect(addOns.map(({ name }) => name).filter((name) => existsSync(join(folder, 'node_modules', name)))).toEqual([
    own,
  ]);
  const source = "import { backend } from '@mlrank/linalg/kernels';\nconsole.log(JSON.stringify(backend().name));";
  expect(await runBothWays(folder, 'backend', source)).toBe('native');
  expectLearning(await runBothWays(folder, 'train', consumer('train.ts')));

  writeFileSync(join(folder, 'node_modules', own, 'mlrank.node'), 'Not a library.');
  expect(await run(folder, ['node', 'backend.mjs'])).toBe('"wasm"\n');
  await expect(run(folder, ['node', 'backend.cjs'], { MLRANK_BACKEND: 'native' })).rejects.toThrow('does not load');
});

it('evaluation works alone', async () => {
  const folder = await projectWith(['@mlrank/evaluation']);
  expect(installedNames(folder)).not.toContain('@mlrank/solver');
  // The first query's one relevant item is nearest, and the second's is second nearest.
  expect(await runBothWays(folder, 'score', consumer('evaluation.ts'))).toEqual({ mrr: (1 + 1 / 2) / 2 });
});

it('a plugin built against the packed contracts trains through the packed command', async () => {
  const author = await projectWith(['@mlrank/plugin']);
  expect(installedNames(author)).toEqual(['@mlrank/plugin']);
  const files = await compile(author, 'recall', readText('examples/loss-recall/src/index.ts'));
  const dependencies = { '@mlrank/plugin': '*' };
  const plugin = { name: 'mlrank-loss-recall', version: '1.0.0', exports: './recall.mjs', files, dependencies };
  writeFileSync(join(author, 'package.json'), JSON.stringify(plugin));
  const tarball = join(author, (await run(author, ['npm', 'pack', '--silent'])).trim());

  const user = await projectWith(['@mlrank/cli']);
  await install(user, { '@mlrank/cli': tarballs['@mlrank/cli'], [plugin.name]: `file:${tarball}` }, tarballs);
  for (const loss of [plugin.name, `./node_modules/${plugin.name}/recall.cjs`]) {
    const output = await mlrank(user, 'train', 'wine.csv', '--loss', loss, '-C', '100', '-o', 'model.json', '--json');
    expect(JSON.parse(output)).toMatchObject({ status: 'converged', settings: { loss: 'recall@k' } });
  }
  // The command brings the native back end with it.
  await run(user, ['node_modules/.bin/mlrank', 'demo'], { MLRANK_BACKEND: 'native' });
  expect(existsSync(join(user, 'mlrank-demo.svg'))).toBe(true);
});

it.each(['io', 'export', 'report', 'cluster', 'nnet', 'gp'])('%s loads alone', async (name) => {
  const folder = await projectWith([`@mlrank/${name}`]);
  expect(await run(folder, ['node', '--print', `Object.keys(require('@mlrank/${name}')).length > 0`])).toBe('true\n');
});

describe('with every package installed', () => {
  let folder: string;
  beforeAll(async () => {
    folder = await projectWith(
      PUBLISHED.map(({ name }) => name),
      'everything',
    );
  });

  it('each public entry type-checks, and has the same exports in an ES module as in CommonJS', async () => {
    const specifiers = PUBLISHED.flatMap(entriesOf)
      .map(({ specifier }) => specifier)
      .filter((name) => !isInternal(name));
    const imports = specifiers.map((specifier, i) => `import * as m${i} from '${specifier}';`);
    const lists = specifiers.map((_, i) => `Object.keys(m${i}).filter((name) => name !== 'default').sort()`);
    const names = await runBothWays(folder, 'all', `${imports.join('\n')}\nconsole.log(JSON.stringify([${lists}]));`);
    expect(specifiers.filter((_, i) => names[i].length === 0)).toEqual([]);
  });

  it('every loss reaches the threads', () => expectThreadsToHelp(folder, '@mlrank/core', LOSSES));
});
