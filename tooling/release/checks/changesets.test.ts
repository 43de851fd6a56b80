import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { copyRepository, run, scratchFolders } from '../src/scratch.js';
import { PUBLISHED, ROOT } from '../src/workspace.js';

const scratch = scratchFolders();
const changeset = (folder, ...args) =>
  run(folder, ['node', join(ROOT, 'node_modules/@changesets/cli/bin.js'), ...args]);

const core = PUBLISHED.find(({ name }) => name === '@mlrank/core');
/** Packages whose builds hold a copy of another's code, which no range of versions can update. */
const COPIES = {
  '@mlrank/core': Object.keys(core.devDependencies).filter((name) => name.startsWith('@mlrank/')),
  // In the program of its threads.
  '@mlrank/solver': ['@mlrank/plugin'],
};

/** What the pending changesets would release. */
async function releasesOf(folder) {
  await changeset(folder, 'status', '--output', 'plan.json');
  const { releases } = JSON.parse(readFileSync(join(folder, 'plan.json'), 'utf8'));
  return releases.filter(({ type }) => type !== 'none').map(({ name }) => name);
}

const staleCopies = (released) =>
  Object.entries(COPIES).flatMap(([holder, copied]) =>
    copied
      .filter((name) => released.includes(name) && !released.includes(holder))
      .map((name) => `${holder} holds a copy of ${name}: add it to the changeset.`),
  );

it('the pending changesets release every new package, and leave no stale copy', async () => {
  const released = await releasesOf(await copyRepository(scratch('pending')));
  expect(staleCopies(released)).toEqual([]);
  const unreleased = PUBLISHED.filter(({ version }) => version === '0.0.0').map(({ name }) => name);
  expect(released).toEqual(expect.arrayContaining(unreleased));
});

it('after a release, a changeset bumps its package and only those that need it', async () => {
  const folder = await copyRepository(scratch('released'));
  const versions = () =>
    PUBLISHED.map(
      (manifest) => JSON.parse(readFileSync(join(folder, manifest.folder, 'package.json'), 'utf8')).version,
    );
  async function release(bumps) {
    const before = versions();
    const lines = Object.entries(bumps).map(([name, type]) => `'@mlrank/${name}': ${type}\n`);
    writeFileSync(join(folder, '.changeset/trial.md'), `---\n${lines.join('')}---\n\nA trial.\n`);
    await changeset(folder, 'version');
    const after = versions();
    return PUBLISHED.filter((_, i) => after[i] !== before[i]).map(({ name }) => name);
  }
  await changeset(folder, 'version');

  const alone = await release({ 'loss-mrr': 'minor' });
  expect(alone).toEqual(['@mlrank/loss-mrr']);
  expect(staleCopies(alone)).toHaveLength(1);

  // These pin core or the adapter.
  const withCore = await release({ 'loss-mrr': 'patch', core: 'patch' });
  expect(withCore).toEqual([
    '@mlrank/cli',
    '@mlrank/adapter',
    '@mlrank/cluster',
    '@mlrank/core',
    '@mlrank/export',
    '@mlrank/loss-mrr',
    '@mlrank/report',
  ]);
  expect(staleCopies(withCore)).toEqual([]);

  expect(await release({ 'loss-mrr': 'major' })).toEqual(['@mlrank/cli', '@mlrank/loss-mrr']);
  expect(await release({ solver: 'patch' })).toEqual([
    '@mlrank/cli',
    '@mlrank/adapter',
    '@mlrank/cluster',
    '@mlrank/core',
    '@mlrank/export',
    '@mlrank/network',
    '@mlrank/report',
    '@mlrank/solver',
  ]);
});
