import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, it } from 'vitest';
import { version } from '../package.json';
import { json, read, refusal, useFolder, words } from './helpers.js';

// These run the built command, for what only a process shows.
const BIN = fileURLToPath(new URL('../dist/bin.js', import.meta.url));
const EXAMPLE = fileURLToPath(new URL('../../../examples/loss-recall', import.meta.url));

useFolder('wine-test.csv', 'wine.csv');

function start(line) {
  const child = spawn(process.execPath, [BIN, ...words(line)]);
  const parts = [once(child, 'exit'), text(child.stdout).catch(() => ''), text(child.stderr)];
  const ended = Promise.all(parts).then(([[code, signal], stdout, stderr]) => ({ code, signal, stdout, stderr }));
  return { child, ended };
}
const spawned = (line) => start(line).ended;

it('exits with 0 when done, and with 2 and no stack trace for a mistake', async () => {
  expect(await spawned('--version')).toMatchObject({ code: 0, stdout: `${version}\n` });
  expect(await spawned('train absent.csv')).toMatchObject({
    code: 2,
    stdout: '',
    stderr: expect.stringMatching(/^error: .*\n$/),
  });
});

it('reads standard input, and ends quietly when its reader leaves', async () => {
  const { child, ended } = start('search euclidean --corpus - -k 170');
  child.stdout.once('readable', () => child.stdout.destroy());
  child.stdin.end(read('wine.csv'));
  expect(await ended).toMatchObject({ code: 0, stderr: '' });
});

describe('plugins', () => {
  const MRR = "{ name: 'my-mrr', gain: (i, rank) => (i === 1 ? 1 / rank : 0) }";
  const TRAIN = 'train wine-test.csv -C 100 --max-passes 5';
  const trained = async (flags) => {
    const { stdout, stderr, code } = await spawned(`${TRAIN} ${flags} --json`);
    expect(code, stderr).toBe(0);
    return JSON.parse(stdout);
  };
  beforeAll(() => {
    mkdirSync('node_modules/import-only', { recursive: true });
    writeFileSync('node_modules/import-only/package.json', '{ "exports": { "import": "./main.mjs" } }');
    writeFileSync('node_modules/import-only/main.mjs', "export const mine = { name: 'my-trace', trace: 1 };");
    symlinkSync(EXAMPLE, 'node_modules/mlrank-loss-recall', 'junction');
  });

  it("load from a CommonJS file and from a package in the user's folder", async () => {
    writeFileSync('both.cjs', `module.exports = { loss: ${MRR}, other: { name: 'unused', trace: 2 } };`);
    const { objective, settings } = await trained('--loss both.cjs --regularizer import-only -o plugged.json');
    expect(settings).toMatchObject({ loss: 'my-mrr', regularizer: 'my-trace' });
    expect(objective).toBeCloseTo((await json(`${TRAIN} --loss mrr`)).objective, 6);
    writeFileSync('both.cjs', 'throw new Error("loaded");');
    expect((await json('test plugged.json --corpus wine-test.csv')).queries).toBe(36);
  });

  it.each(['mlrank-loss-recall', `"${EXAMPLE}"`])('load the worked example as %s', async (name) => {
    expect((await trained(`--loss ${name}`)).settings.loss).toBe('recall@k');
  });

  it.each([
    [`export const a = ${MRR}, b = { ...a, name: 'other' };`, 'more than one loss: "my-mrr", "other"'],
    ['export default 3;', 'exports no loss'],
    ['throw new Error("broken");', 'failed to load: broken'],
    ["export default { name: 'not-a-number', gain: () => NaN };", 'not-a-number'],
  ])('are named when they are at fault: %s', async (source, message) => {
    const file = `faulty-${source.length}.mjs`;
    writeFileSync(file, source);
    expect(await refusal(`${TRAIN} --loss ./${file}`)).toContain(message);
  });
});

describe.skipIf(process.platform === 'win32')('Ctrl-C', () => {
  /** A regularizer that slows training down, and runs `act` at each call, so that signals come at known points. */
  function trainWith(act) {
    const source = `let calls = 0;
      const press = () => process.kill(process.pid, 'SIGINT');
      const pause = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
      export default {
        name: 'slow', trace: 1, gradient: (W) => W.map((row) => row.map(() => 0)),
        value() { calls++; ${act}; pause(calls < 12 ? 0 : 60); return 0; },
      };`;
    writeFileSync('slow.mjs', source);
    return spawned('train wine.csv --loss map -C 100 --epsilon 1e-9 --regularizer ./slow.mjs -o stopped.json --json');
  }

  it('saves the best model so far, even if npm passes the signal on again', async () => {
    const { code, stdout, stderr } = await trainWith('if (calls === 12) { press(); press(); }');
    expect(code, stderr).toBe(0);
    expect(stderr).toContain('--init stopped.json');
    const { status, objective } = JSON.parse(stdout);
    expect(status).toBe('stopped');
    expect(await json('inspect stopped.json')).toMatchObject({ status, objective });
  });

  it('ends the process at the second press, and leaves the old file', async () => {
    writeFileSync('stopped.json', 'old');
    const again = "process.once('SIGINT', () => { queueMicrotask(() => { press(); pause(5000); }); })";
    expect((await trainWith(`if (calls === 12) { ${again}; press(); }`)).signal).toBe('SIGINT');
    expect(read('stopped.json')).toBe('old');
  });
});
