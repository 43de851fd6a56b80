import { existsSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';

const root: string = fileURLToPath(new URL('../..', import.meta.url));
const paths: Record<string, string[]> = JSON.parse(readFileSync(resolve(root, 'tsconfig.json'), 'utf8')).compilerOptions
  .paths;

function sourceOf(specifier: string): string | undefined {
  for (const [pattern, targets] of Object.entries(paths)) {
    const prefix = pattern.slice(0, -1);
    if (!specifier.startsWith(prefix)) continue;
    const files = targets.map((target) => resolve(root, target.replace('*', specifier.slice(prefix.length))));
    return files.find((file) => existsSync(file));
  }
  return undefined;
}

/** A Vite plugin that resolves workspace packages to their source, as the root tsconfig.json does. */
export const sourceAliases = { name: 'source-aliases', enforce: 'pre', resolveId: sourceOf } as const;
