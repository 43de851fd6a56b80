import { fileURLToPath } from 'node:url';
import { build } from 'vite';
import { expect, it } from 'vitest';

const root = fileURLToPath(new URL('..', import.meta.url));

/** The workspace packages that leave code in a web bundle of one export of a built package, and that code. */
async function bundleOf(name, from) {
  const entry = `${root}entry.js`;
  const source = {
    name: 'entry',
    resolveId: (id) => (id === entry ? id : undefined),
    load: (id) => (id === entry ? `import { ${name} } from '${from}'; globalThis.kept = ${name};` : undefined),
  };
  const { output } = await build({
    root,
    configFile: false,
    logLevel: 'error',
    plugins: [source],
    build: { write: false, minify: false, rolldownOptions: { input: entry } },
  });
  const packages = Object.entries(output[0].modules).flatMap(([path, { renderedLength }]) =>
    renderedLength > 0 ? (path.match(/packages\/([\w-]+)\/dist\//)?.[1] ?? []) : [],
  );
  return { packages, code: output[0].code };
}

it('a web bundle of loadModel holds no solver, though one of train does', async () => {
  const trainingOnly = ['solver', 'optimize'];
  expect((await bundleOf('train', '@mlrank/core')).packages).toEqual(expect.arrayContaining(trainingOnly));
  const { packages, code } = await bundleOf('loadModel', '@mlrank/core/model');
  expect(packages).toEqual(expect.arrayContaining(['core', 'columns', 'network']));
  expect(code).not.toContain('Backpropagation');
  expect(packages.filter((name) => trainingOnly.includes(name))).toEqual([]);
});

it('a web bundle of loadAdapter holds no trainer', async () => {
  const { packages, code } = await bundleOf('loadAdapter', '@mlrank/adapter/model');
  expect(new Set(packages)).toEqual(new Set(['adapter', 'columns', 'linalg', 'validate']));
  expect(code).not.toContain('learnedOffsets');
});

it('a web bundle of the plots holds neither linkedom nor a solver', async () => {
  const { packages, code } = await bundleOf('plotHeatMap', '@mlrank/report');
  expect(code).toContain('@observablehq/plot');
  expect(code).not.toContain('linkedom');
  expect(packages).not.toContain('solver');
});
