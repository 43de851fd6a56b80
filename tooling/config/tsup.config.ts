import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'tsup';

// Each export of the package being built has a source file of its name: "./matlab" is src/matlab.ts.
const manifest: { exports: Record<string, unknown> } = JSON.parse(readFileSync('package.json', 'utf8'));
const entry: string[] = Object.keys(manifest.exports)
  .filter((path) => path !== './package.json')
  .map((path) => `src/${path === '.' ? 'index' : path.slice(2)}.ts`);

export default defineConfig({
  entry,
  format: ['esm', 'cjs'],
  target: 'es2022',
  dts: true,
  clean: true,
  // Entries share their classes and state in CommonJS too.
  splitting: entry.length > 1,
  removeNodeProtocol: false,
  tsconfig: fileURLToPath(new URL('tsconfig.base.json', import.meta.url)),
});
