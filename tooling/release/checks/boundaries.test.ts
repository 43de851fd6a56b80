import { isBuiltin } from 'node:module';
import { dirname, join, relative } from 'node:path';
import { marked } from 'marked';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { isInternal, PUBLISHED, readText, sourceFiles } from '../src/workspace.js';

// linalg's threads are the exception: it looks them up at run time, and does without them in a browser.
const MAY_USE_NODE = /^(apps\/|packages\/(cluster\/|io\/src\/(writers\/)?node|linalg\/src\/threads\/))/;

const table = marked.lexer(readText('docs/architecture.md')).find(({ header }) => header?.at(-1).text === 'Imports');
const matches = (pattern, name) => new RegExp(`^@mlrank/${pattern.replace('*', '.+')}$`).test(name);
const packageOf = (specifier) => specifier.match(/^(@[^/]+\/)?[^/]+/)[0];
const importsUnder = (folder) =>
  sourceFiles(folder).flatMap((file) =>
    ts.preProcessFile(readText(file), true, true).importedFiles.map(({ fileName }) => ({ file, specifier: fileName })),
  );

describe.each(PUBLISHED)('$name', ({ name, folder, dependencies = {}, devDependencies = {} }) => {
  const imports = importsUnder(join(folder, 'src'));
  const ours = imports.map(({ specifier }) => specifier).filter((specifier) => specifier.startsWith('@mlrank/'));

  it('imports the packages that docs/architecture.md lists for it', () => {
    const row = table.rows.find(([first]) => matches(first.text.replaceAll('`', ''), name));
    expect(row, 'its row in the table').toBeDefined();
    const patterns = row.at(-1).text.match(/[a-z][\w*-]*/g) ?? [];
    if (patterns.includes('any')) return;
    const used = [...new Set(ours.map(packageOf))];
    expect(used.filter((other) => !patterns.some((pattern) => matches(pattern, other)))).toEqual([]);
    expect(patterns.filter((pattern) => !used.some((other) => matches(pattern, other)))).toEqual([]);
  });

  it('declares what it imports, and uses Node only where it may', () => {
    const isAllowed = ({ file, specifier }) => {
      if (specifier.startsWith('.')) return join(dirname(file), specifier).startsWith(`${folder}/`);
      if (isBuiltin(specifier)) return MAY_USE_NODE.test(file);
      const isBundledLoss = name === '@mlrank/core' && matches('loss-*', specifier);
      return packageOf(specifier) in (isBundledLoss ? devDependencies : dependencies);
    };
    expect(imports.filter((found) => !isAllowed(found))).toEqual([]);
  });

  it('pins exactly the packages whose internals it uses', () => {
    const pinned = ours.filter(isInternal).map(packageOf);
    for (const [other, range] of Object.entries(dependencies).filter(([other]) => other.startsWith('@mlrank/'))) {
      expect(range, other).toBe(pinned.includes(other) ? 'workspace:*' : 'workspace:^');
    }
  });
});

it('no two folders of the command import each other, even by way of others', () => {
  const source = 'apps/cli/src';
  // A file outside the folders is a part of its own. Imports of types and lazy imports count too.
  const partOf = (path) => relative(source, path).replace(/\/.*|\.[jt]s$/, '');
  const links = importsUnder(source)
    .filter(({ specifier }) => specifier.startsWith('.'))
    .map(({ file, specifier }) => ({ file, from: partOf(file), to: partOf(join(dirname(file), specifier)) }))
    .filter(({ from, to }) => from !== to);
  function reachedFrom(part) {
    const reached = new Set([part]);
    for (const each of reached) for (const { from, to } of links) if (from === each) reached.add(to);
    return reached;
  }
  expect(reachedFrom('bin')).toContain('statistical');
  const inCycles = links.filter(({ from, to }) => reachedFrom(to).has(from));
  expect(inCycles.map(({ file, to }) => `${file} imports ${to}`)).toEqual([]);
});
