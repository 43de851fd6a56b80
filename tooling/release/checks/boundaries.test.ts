import { isBuiltin } from 'node:module';
import { dirname, join } from 'node:path';
import { marked } from 'marked';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { isInternal, PUBLISHED, readText, sourceFiles } from '../src/workspace.js';

// The solver's threads are the exception: it looks them up at run time, and does without them in a browser.
const MAY_USE_NODE = /^(apps\/|packages\/(cluster\/|io\/src\/node|solver\/src\/threads\/))/;

const table = marked.lexer(readText('docs/architecture.md')).find(({ header }) => header?.at(-1).text === 'Imports');
const matches = (pattern, name) => new RegExp(`^@mlrank/${pattern.replace('*', '.+')}$`).test(name);
const packageOf = (specifier) => specifier.match(/^(@[^/]+\/)?[^/]+/)[0];

describe.each(PUBLISHED)('$name', ({ name, folder, dependencies = {}, devDependencies = {} }) => {
  const imports = sourceFiles(join(folder, 'src')).flatMap((file) =>
    ts.preProcessFile(readText(file), true, true).importedFiles.map(({ fileName }) => ({ file, specifier: fileName })),
  );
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
