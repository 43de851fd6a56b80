import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import {
  chunksDoneByThreads,
  compile,
  consumer,
  expectLearning,
  expectThreadsToHelp,
  install,
  LOSSES,
  mlrank,
  printWeight,
  runBothWays,
} from '../src/project.js';
import { copyData, copyRepository, run, scratchFolders, USER_ENV } from '../src/scratch.js';
import { PUBLISHED, ROOT, readText } from '../src/workspace.js';

const scratch = scratchFolders();

/** A PATH on which these programs fail, whether or not they are installed on this machine. */
function breaking(...programs) {
  const decoys = scratch('bin');
  for (const program of programs) {
    writeFileSync(join(decoys, program), `#!/bin/sh\necho "A global ${program} was used." >&2\nexit 1\n`, {
      mode: 0o755,
    });
  }
  return { PATH: decoys + delimiter + USER_ENV.PATH };
}

const onlyNode = breaking('pnpm', 'cargo');

let repository: string;
beforeAll(async () => {
  repository = await copyRepository(scratch('repository'));
});

it('the root package depends on what the packages in its bundles do', () => {
  const theirs = PUBLISHED.flatMap(({ dependencies = {} }) => Object.entries(dependencies));
  const outside = theirs.filter(([name]) => !name.startsWith('@mlrank/')).map(String);
  expect(new Set(Object.entries(JSON.parse(readText('package.json')).dependencies).map(String))).toEqual(
    new Set(outside),
  );
});

it("a fresh clone builds the command on first use, and runs it in the user's folder", async () => {
  const clone = scratch('clone');
  await run(clone, ['git', 'clone', repository, '.']);
  const folder = join(clone, 'mine');
  mkdirSync(folder);
  copyData(folder);
  const train = ['train', 'wine.csv', '-o', 'model.json', '--json'];
  const output = await run(folder, ['npm', 'run', '-s', 'mlrank', '--', ...train], onlyNode);
  expect(JSON.parse(output).status).toBe('converged');
  expect(existsSync(join(folder, 'model.json'))).toBe(true);

  expect(await run(clone, ['npm', 'run', 'demo'], onlyNode)).toContain('mlrank-demo.svg');
  expect(await run(clone, ['git', 'status', '--short'])).toBe('?? mine/\n');
  expect(existsSync(join(clone, 'dist')), 'the root is bundled only for installs from git').toBe(false);
});

it.each([
  ['absent', { PATH: scratch('empty') }],
  ['failing', onlyNode],
])('with cargo %s, an install from git goes on without the add-on', async (_, env) => {
  const folder = scratch('dist');
  const program =
    "import { tryAddOn } from './tooling/release/scripts/add-on.js'; tryAddOn(process.argv[1]); console.log('on');";
  expect(await run(repository, [process.execPath, '--input-type=module', '--eval', program, folder], env)).toBe('on\n');
  expect(readdirSync(folder)).toEqual([]);
});

describe('npm install git+file://…', () => {
  let folder: string;
  const train = async (...args) => JSON.parse(await mlrank(folder, 'train', ...args, '-o', 'model.json', '--json'));

  beforeAll(async () => {
    // The checkout has compiled the add-on's dependencies already.
    const env = {
      CARGO_TARGET_DIR: USER_ENV.CARGO_TARGET_DIR ?? join(ROOT, 'packages/native/target'),
      ...breaking('pnpm'),
    };
    folder = await install(scratch('project'), { mlrank: `git+file://${repository}` }, {}, env);
    printWeight(folder, 'mlrank, from git');
  });

  it('runs the demo', async () => {
    await mlrank(folder, 'demo');
    expect(readFileSync(join(folder, 'mlrank-demo.svg'), 'utf8')).toContain('<svg');
  });

  it('trains on threads', async () => {
    const args = ['tune', 'digits-train.csv', '--threads', '2', '-o', 'digits.json'];
    expect(await chunksDoneByThreads(folder, ['node_modules/.bin/mlrank', ...args])).toBeGreaterThan(0);
  });

  it('trains with a plugin, and writes a report', async () => {
    const source = readText('examples/loss-recall/src/index.ts').replace('@mlrank/plugin', 'mlrank');
    for (const file of await compile(folder, 'recall', source)) {
      expect((await train('wine-train.csv', '--loss', `./${file}`, '-C', '100')).settings.loss).toBe('recall@k');
    }
    await mlrank(folder, ...'report model.json --corpus wine-train.csv --queries wine-test.csv -o r.html'.split(' '));
    expect(readFileSync(join(folder, 'r.html'), 'utf8')).toContain('<svg');
  });

  it('fits a statistical model, and predicts with it', async () => {
    await mlrank(folder, 'fit', 'multinom', 'iris.csv', '--formula', 'Species ~ .', '-o', 'species.json');
    expect(await mlrank(folder, 'predict', 'species.json', 'iris.csv')).toMatch(/setosa.*versicolor.*virginica/s);
  });

  it('loads the cluster, which refuses a bad address', async () => {
    await expect(mlrank(folder, 'worker', '--redis', 'not a url')).rejects.toThrow('redis://');
  });

  it('gives the library, with types', async () => {
    const source = consumer('train.ts').replace(/@mlrank\/(core|loss-map)/g, 'mlrank');
    expectLearning(await runBothWays(folder, 'train', source));
  });

  it('reads a table from code, and trains a network on it', async () => {
    expect(await runBothWays(folder, 'table', consumer('table.ts'))).toEqual({ rows: 36, isBetter: true });
  });

  it("sends the library's losses to threads", () =>
    expectThreadsToHelp(folder, 'mlrank', Object.fromEntries(Object.keys(LOSSES).map((name) => [name, 'mlrank']))));

  // Last, since it removes the add-on.
  it('has the native back end in the command and the library, and works without it', async () => {
    const programs = await compile(
      folder,
      'native',
      consumer('train.ts').replace(/@mlrank\/(core|loss-map)/g, 'mlrank'),
    );
    const command = ['node_modules/.bin/mlrank', 'train', 'wine.csv', '-o', 'model.json'];
    const starts = [command, ...programs].map((args) => ['node', args].flat());
    for (const args of starts) await run(folder, args, { MLRANK_BACKEND: 'native' });
    rmSync(join(folder, 'node_modules/mlrank/dist/mlrank.node'));
    for (const args of starts) {
      await expect(run(folder, args, { MLRANK_BACKEND: 'native' })).rejects.toThrow('npm install @mlrank/native');
      await run(folder, args);
    }
  });
});
