import { readdirSync, readFileSync } from 'node:fs';
import { basename, dirname, join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('../../..', import.meta.url));

const GENERATED = new Set([
  '.git',
  '.turbo',
  'node_modules',
  'dist',
  'generated',
  'target',
  'mlrank.node',
  '__pycache__',
]);

export interface Manifest {
  name: string;
  version: string;
  private?: boolean;
  exports?: Record<string, unknown>;
  dependencies?: Record<string, string>;
  devDependencies?: Record<string, string>;
}

export interface Package extends Manifest {
  /** From the root, such as packages/losses/map. */
  folder: string;
}

export function readText(...path: string[]): string {
  return readFileSync(join(ROOT, ...path), 'utf8');
}

/** The entries of the library from git, each with its file in tooling/release/bundle. */
export const BUNDLED: { specifier: string; file: string }[] = entriesOf(JSON.parse(readText('package.json')));

/** An entry of the library from git, without comments, and with the files that it re-exports written out. */
export function bundleSource(file: string): string {
  const folder = 'tooling/release/bundle';
  return readText(folder, file)
    .replace(/^export \* from '(\..*)\.js';\n/gm, (_, path) => readText(folder, `${path}.ts`))
    .replace(/^\/\/.*\n/gm, '');
}

/** Every file under a folder that no tool wrote, as a path from the root. */
export function sourceFiles(folder = '.'): string[] {
  return readdirSync(join(ROOT, folder), { withFileTypes: true })
    .filter(({ name }) => !GENERATED.has(name))
    .flatMap((entry) => {
      const path = relative(ROOT, join(ROOT, folder, entry.name));
      return entry.isDirectory() ? sourceFiles(path) : [path];
    })
    .sort();
}

export const PACKAGES: Package[] = ['apps', 'examples', 'packages', 'tooling']
  .flatMap((folder) => sourceFiles(folder))
  .filter((file) => basename(file) === 'package.json')
  .map((file) => ({ ...JSON.parse(readText(file)), folder: dirname(file) }));

export const PUBLISHED: Package[] = PACKAGES.filter((manifest) => !manifest.private);

/** Whether only our own packages may import this. Such a module may change in any release. */
export function isInternal(specifier: string): boolean {
  return /^@mlrank\/(relevance|kernel|solver|columns|network(\/model)?|.+\/(internal|kernels))$/.test(specifier);
}

/** What can be imported from a package, with the name of each entry's file in src/ and dist/. */
export function entriesOf({ name, exports = {} }: Manifest): { specifier: string; file: string }[] {
  return Object.keys(exports)
    .filter((path) => path !== './package.json')
    .map((path) => ({ specifier: name + path.slice(1), file: path === '.' ? 'index' : path.slice(2) }));
}
