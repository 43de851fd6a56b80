import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import Slugger from 'github-slugger';
import { marked } from 'marked';
import ts from 'typescript';
import { afterAll, expect, it } from 'vitest';
import { makeSearch } from '../../../packages/adapter/test/support.js';
import { customers } from '../../../packages/core/test/tables.js';
import {
  BARE_MODEL,
  configuration,
  installStandIn,
  startHub,
  writeFiles,
} from '../../../packages/encoder/test/support.js';
import { helpCentre, jsonLines } from '../../../packages/encoder/test/texts.js';
import { copyData, link, run, scratchFolders } from '../src/scratch.js';
import { BUNDLED, bundleSource, PUBLISHED, ROOT, readText, sourceFiles } from '../src/workspace.js';

const pages = sourceFiles().filter((file) => /^docs\/.*\.md$|(^|\/)(README|FORMATS)\.md$/.test(file));

function tokensOf(page, ...types) {
  const found = [];
  marked.walkTokens(marked.lexer(readText(page)), (token) => types.includes(token.type) && found.push(token));
  return found;
}

const plainText = ({ tokens, text }) => (tokens ? tokens.map(plainText).join('') : text);

function anchorsOf(page) {
  const slugger = new Slugger();
  return tokensOf(page, 'heading').map((heading) => slugger.slug(plainText(heading)));
}

const toJavaScript = (source) =>
  ts.transpileModule(source, { compilerOptions: { module: 'esnext', target: 'es2022' } }).outputText;

/** A page's programs and commands, in order. A command with --redis needs a server, so it is left out. */
function examplesOf(page) {
  return tokensOf(page, 'code').flatMap(({ lang, text }) => {
    if (lang === 'ts') return [{ program: text }];
    const lines = lang === 'sh' ? text.replaceAll('\\\n', ' ').split('\n') : [];
    return lines
      .map((line) => line.replace(/^(npm run -s mlrank --|npx mlrank) /, 'mlrank '))
      .filter((line) => line.startsWith('mlrank ') && !line.includes('--redis'))
      .map((command) => ({ command }));
  });
}

/** The files of an embedding search, under the names that the manual gives them. */
function writeSearch(folder) {
  const { corpus, train, test } = makeSearch({ documents: 40, queries: 200, width: 8, quirk: 1 });
  const write = (name, lines) => writeFileSync(join(folder, name), `${lines.join('\n')}\n`);
  const header = ['id', ...corpus.rows[0].map((_, j) => `x${j}`)];
  const linesOf = ({ ids, rows }) => rows.map((row, at) => [ids[at], ...row]);
  write('corpus.csv', [header, ...linesOf(corpus)]);
  write('queries.csv', [header, ...linesOf(train.queries), ...linesOf(test.queries)]);
  const asked = [...train.judgments, ...test.judgments].map(({ query, item }) => [query, `Where is my thing${item}?`]);
  writeFiles(folder, {
    'corpus.jsonl': jsonLines(corpus.ids.map((_id) => ({ _id, title: 'Help', text: `All about ${_id}` }))),
    'queries.jsonl': jsonLines([...new Map(asked)].map(([_id, text]) => ({ _id, text }))),
    'tickets.csv': helpCentre()['tickets.csv'],
  });
  for (const [name, { judgments }] of Object.entries({ train, test }))
    write(
      `${name}.qrels`,
      judgments.map(({ query, item }) => `${query} 0 ${item} 1`),
    );
}

/** A folder with the data, in which the built packages are installed, and `mlrank` as an install from git has it. */
function userFolder(folder) {
  copyData(folder);
  writeSearch(folder);
  installStandIn(folder);
  for (const [name, rows] of Object.entries({ customers: customers(100, 1), 'new-customers': customers(20, 2) }))
    writeFileSync(join(folder, `${name}.csv`), [Object.keys(rows[0]), ...rows.map(Object.values)].join('\n'));
  for (const { name, folder: home } of PUBLISHED) link(join(ROOT, home), join(folder, 'node_modules', name));
  // For commands that are written for a checkout.
  for (const name of ['apps', 'examples', 'tooling']) link(join(ROOT, name), join(folder, name));
  const library = join(folder, 'node_modules/mlrank');
  mkdirSync(library);
  const exports = Object.fromEntries(
    BUNDLED.map(({ specifier, file }) => [specifier.replace('mlrank', '.'), `./${file}.mjs`]),
  );
  writeFileSync(join(library, 'package.json'), JSON.stringify({ exports }));
  for (const { file: name } of BUNDLED) {
    writeFileSync(join(library, `${name}.mjs`), toJavaScript(bundleSource(`${name}.ts`)));
  }
  return folder;
}

const scratch = scratchFolders();
const MLRANK = 'mlrank() { node node_modules/@mlrank/cli/dist/bin.js "$@"; }';

// The examples with text run on stand-ins for the Hub and the runtime.
const hub = await startHub({ 'Xenova/all-MiniLM-L6-v2': { ...BARE_MODEL, ...configuration() } });
afterAll(() => hub.close());

const withExamples = pages.filter((page) => examplesOf(page).length > 0);

it.concurrent.each(withExamples)('the examples of %s run', { timeout: 600_000 }, async (page) => {
  const folder = userFolder(scratch('docs'));
  for (const [i, { program, command }] of examplesOf(page).entries()) {
    const file = `example-${i + 1}.mjs`;
    if (program) writeFileSync(join(folder, file), toJavaScript(program));
    const args = program ? ['node', file] : ['sh', '-c', `${MLRANK}; ${command}`];
    await run(folder, args, {
      MLRANK_REDIS_URL: undefined,
      MLRANK_CACHE: join(folder, 'cache'),
      HF_ENDPOINT: hub.url,
      HF_HUB_OFFLINE: undefined,
      HF_TOKEN: undefined,
    });
  }
});

it.each(pages)('the links of %s lead somewhere', (page) => {
  const isBroken = (href) => {
    const [path, anchor] = href.split('#').map(decodeURIComponent);
    const target = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, target)) || (anchor !== undefined && !anchorsOf(target).includes(anchor));
  };
  const relative = tokensOf(page, 'link', 'image').filter(({ href }) => !/^\w+:/.test(href));
  expect(relative.map(({ href }) => href).filter(isBroken)).toEqual([]);
});
