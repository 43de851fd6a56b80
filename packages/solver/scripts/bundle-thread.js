// Bundles the worker thread and writes it as a string, which survives every bundler.
import { mkdirSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const { outputFiles } = await build({
  entryPoints: ['src/threads/thread.ts'],
  tsconfig: '../../tsconfig.json',
  bundle: true,
  minify: true,
  platform: 'node',
  mainFields: ['module', 'main'],
  format: 'cjs',
  write: false,
});

mkdirSync('src/generated', { recursive: true });
writeFileSync(
  'src/generated/thread.ts',
  `export const threadSource: string = ${JSON.stringify(outputFiles[0].text)};\n`,
);
