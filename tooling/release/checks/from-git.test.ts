import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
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
import { PUBLISHED, readText } from '../src/workspace.js';

const scratch = scratchFolders();

// A pnpm that fails hides any that is installed on this machine.
const decoys = scratch('bin');
writeFileSync(join(decoys, 'pnpm'), '#!/bin/sh\necho "A global pnpm was used." >&2\nexit 1\n', { mode: 0o755 });
const withoutPnpm = { PATH: decoys + delimiter + USER_ENV.PATH };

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
  const output = await run(folder, ['npm', 'run', 'mlrank', '--', ...train], withoutPnpm);
  expect(JSON.parse(output).status).toBe('converged');
  expect(existsSync(join(folder, 'model.json'))).toBe(true);

  expect(await run(clone, ['npm', 'run', 'demo'], withoutPnpm)).toContain('mlrank-demo.svg');
  expect(await run(clone, ['git', 'status', '--short'])).toBe('?? mine/\n');
  expect(existsSync(join(clone, 'dist')), 'the root is bundled only for installs from git').toBe(false);
});

describe('npm install git+file://…', () => {
  let folder: string;
  const train = async (...args) => JSON.parse(await mlrank(folder, 'train', ...args, '-o', 'model.json', '--json'));

  beforeAll(async () => {
    folder = await install(scratch('project'), { mlrank: `git+file://${repository}` }, {}, withoutPnpm);
    printWeight(folder, 'mlrank, from git');
  });

  it('runs the demo', async () => {
    await mlrank(folder, 'demo');
    expect(readFileSync(join(folder, 'mlrank-demo.svg'), 'utf8')).toContain('<svg');
  });

  it('trains on threads', async () => {
    const args = ['train', 'digits-train.csv', '--loss', 'map', '-C', '100', '--threads', '2', '-o', 'digits.json'];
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

  it("sends the library's losses to threads", () =>
    expectThreadsToHelp(folder, 'mlrank', Object.fromEntries(Object.keys(LOSSES).map((name) => [name, 'mlrank']))));
});
