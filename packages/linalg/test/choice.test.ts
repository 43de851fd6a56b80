import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, afterEach, expect, it, vi } from 'vitest';
import { native } from './backends.js';

const folder = mkdtempSync(join(tmpdir(), 'mlrank-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => {
  vi.unstubAllEnvs();
  vi.doUnmock('../src/backend/add-on.js');
});

/** The package as a new process has it, before any choice. */
function start(setting) {
  vi.resetModules();
  vi.stubEnv('MLRANK_BACKEND', setting);
  return import('../src/kernels.js');
}

const inputError = (message) =>
  expect.objectContaining({ name: 'InputError', message: expect.stringMatching(message) });

it.each([undefined, ''])('prefers the native back end when MLRANK_BACKEND is %o', async (setting) => {
  expect((await start(setting)).backend().name).toBe(native ? 'native' : 'wasm');
});

it('takes WebAssembly when asked, and keeps its choice', async () => {
  const { backend } = await start('wasm');
  const first = backend();
  expect(first).toMatchObject({ name: 'wasm', address: null });
  vi.stubEnv('MLRANK_BACKEND', 'native');
  expect(backend()).toBe(first);
});

it('refuses an unknown name', async () => {
  expect((await start('gpu')).backend).toThrow(inputError(/"gpu". Set it to native or wasm/));
});

it.each([
  ['is damaged', 'damaged.node', 'Not a library.', /damaged\.node/],
  ['is of another release', 'old.cjs', 'exports.PROTOCOL = 0;', /has version 0/],
])('falls back if the add-on %s, unless it was asked for', async (_, name, contents, reason) => {
  writeFileSync(join(folder, name), contents);
  vi.doMock('../src/backend/add-on.js', async (original) => ({
    ...(await original()),
    findAddOn: () => join(folder, name),
  }));
  expect((await start(undefined)).backend().name).toBe('wasm');
  const { backend } = await start('native');
  expect(backend).toThrow(inputError(reason));
  expect(backend).toThrow(/npm install @mlrank\/native/);
});

it("adopts another thread's back end, whatever the setting", async () => {
  const { adoptBackend, backend } = await start('gpu');
  adoptBackend(null);
  expect(backend().name).toBe('wasm');
  if (!native) return;
  adoptBackend(native.address);
  expect(backend()).toMatchObject({ name: 'native', address: native.address });
});

it("leaves the process's stack traces as they were", async () => {
  const { backend } = await start(undefined);
  const { prepareStackTrace, stackTraceLimit } = Error;
  backend();
  expect([Error.prepareStackTrace, Error.stackTraceLimit]).toEqual([prepareStackTrace, stackTraceLimit]);
});
