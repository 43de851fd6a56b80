import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { findSamples, makeCase } from '../src/cases.js';
import { supervise } from '../src/supervise.js';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

it('reads or plainly refuses damaged files of every format', () => {
  const run = spawnSync(process.execPath, [path('../dist/run.js'), '--cases', '5000'], { encoding: 'utf8' });
  expect(run.stdout + run.stderr).toMatch(/^\d+ samples, seed 0: \d{3,} read, \d{3,} refused, 0 faults\n$/);
  expect(run.status).toBe(0);
});

it('makes the same case from the same seed', () => {
  const cases = (seed) => Array.from({ length: 20 }, (_, index) => makeCase(findSamples('npz'), seed, index));
  expect(cases(1)).toEqual(cases(1));
  expect(cases(1)).not.toEqual(cases(2));
});

it('notices a crash, a hang and too much memory, and goes on', async () => {
  const verdicts = [];
  for await (const [, verdict] of supervise(path('faulty-reader.js'), 5, {}, { seconds: 4, megabytes: 200 })) {
    verdicts.push(verdict.fault ?? verdict);
  }
  expect(verdicts).toEqual(
    [/ended with 9/, /more than 4 s/, /over the cap on memory/, /allocated more/, /^read$/].map((pattern) =>
      expect.stringMatching(pattern),
    ),
  );
});
