import { backend } from '@mlrank/linalg/kernels';
import { afterEach, expect, it, vi } from 'vitest';
import { json, mlrank, useFolder } from './helpers.js';

useFolder('wine-train.csv');
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllEnvs();
});

it.each(['train', 'tune'])('%s names its back end', async (command) => {
  expect((await json(`${command} wine-train.csv -C 10`)).backend).toBe(backend().name);
});

it.each([
  ['wasm', '', 60, 1],
  ['wasm', '', 1, 0],
  ['wasm', 'wasm', 60, 0],
  ['native', '', 60, 0],
])(
  'on %s with MLRANK_BACKEND=%s, a job of %d s has %d notes on the faster one',
  async (name, chosen, seconds, notes) => {
    vi.spyOn(backend(), 'name', 'get').mockReturnValue(name);
    vi.stubEnv('MLRANK_BACKEND', chosen);
    vi.spyOn(process, 'cpuUsage').mockReturnValue({ user: seconds * 1e6, system: 0 });
    const { code, stderr } = await mlrank('train wine-train.csv -C 10 -o model.json');
    expect(code).toBe(0);
    expect(stderr.match(/npm install @mlrank\/native/g) ?? []).toHaveLength(notes);
  },
);
