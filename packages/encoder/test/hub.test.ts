import { readFileSync } from 'node:fs';
import { loadModel } from '@mlrank/core';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { loadEncoder } from '../src/index.js';
import { useScratch } from './scratch.js';
import * as runtime from './stand-in-runtime.js';
import { BARE_MODEL, configuration, startHub, writeFiles } from './support.js';

const { 'onnx/model.onnx': _, ...withoutGraph } = BARE_MODEL;
const card = (base) => ({ ...BARE_MODEL, 'README.md': `---\nlicense: mit\nbase_model:${base}\n---\n\n# A model\n` });
const MODELS = {
  'lab/original': { ...withoutGraph, ...configuration({ pooler: { pooling_mode: 'cls' }, prompts: { query: 'q ' } }) },
  'web/named': { ...card(' lab/original'), 'onnx/model.onnx': 'many bytes'.repeat(1000) },
  'web/listed': card('\n- lab/original'),
  'web/former': { ...BARE_MODEL, 'config.json': { _name_or_path: 'lab/original' } },
  'web/orphan': card(' lab/gone'),
};

useScratch();
let hub = null;
beforeEach(async () => {
  hub = await startHub(MODELS);
  vi.stubEnv('HF_ENDPOINT', hub.url);
});
afterEach(() => hub.close());

const load = (name, options) => loadEncoder(name, { runtime, ...options });

it.each(['web/named', 'web/listed', 'web/former'])('%s takes the settings of its base model', async (name) => {
  const { settings, warnings } = await load(name);
  expect(settings).toMatchObject({ source: 'hub', name, revision: 'c0ffee', pooling: 'cls', maxTokens: 12 });
  expect([settings.queryPrefix, warnings]).toEqual(['q ', []]);
});

it('says so if the base model has gone', async () => {
  expect((await load('web/orphan')).warnings).toEqual([expect.stringContaining('does not say how it pools')]);
});

it('downloads once, and then needs no network', async () => {
  const onDownload = vi.fn();
  const { settings } = await load('web/named', { onDownload });
  expect(onDownload).toHaveBeenCalledWith({ file: 'onnx/model.onnx', done: 10_000, total: 10_000 });
  await hub.close();
  for (const encoder of [await load('web/named'), await load(settings)]) {
    expect(encoder.settings).toEqual(settings);
    expect((await encoder.embedQueries(['a'])).rows).toHaveLength(1);
  }
});

it('fetches the commit of saved settings on another machine, though the model has moved on', async () => {
  const { settings } = await load('web/named');
  Object.assign(hub, { commit: 'decade', requests: [] });
  writeFiles('web/named', BARE_MODEL);
  expect((await load(settings, { cacheFolder: 'other' })).settings).toEqual(settings);
  expect(new Set(hub.requests.map(({ url }) => url.split('/')[4]))).toEqual(new Set(['c0ffee']));
  expect((await load('web/listed@v2')).settings).toMatchObject({ name: 'web/listed', revision: 'v2' });
});

it('follows a model that was renamed, and sends the token', async () => {
  vi.stubEnv('HF_TOKEN', 'made-up');
  hub.intercept = ({ url }, response) =>
    url.startsWith('/old/') && response.writeHead(307, { location: url.replace('/old/', '/web/') }).end();
  expect((await load('old/named')).settings.revision).toBe('c0ffee');
  expect(hub.requests.every(({ headers }) => headers.authorization === 'Bearer made-up')).toBe(true);
});

it('keeps nothing of a download that breaks off', async () => {
  hub.intercept = ({ url }, response) =>
    url.endsWith('.onnx') &&
    !!response.writeHead(200, { 'content-length': 10_000 }).write('many', () => response.destroy());
  await expect(load('web/named')).rejects.toThrow(/must be downloaded once, but the connection to .* failed/);
  hub.intercept = undefined;
  const onDownload = vi.fn();
  await load('web/named', { onDownload });
  expect(onDownload).toHaveBeenCalledWith({ file: 'onnx/model.onnx', done: 10_000, total: 10_000 });
});

it.each([
  ['web/nmaed', /offers no such model. Check the spelling.*HF_TOKEN/],
  ['lab/original', /no ONNX weights in fp32.*Xenova\/original/],
  ['./no/folder', /neither a folder nor a name/],
  ['web/named@../up', /must be a commit or a tag/],
])('names the cure for %s', async (name, message) => {
  await expect(load(name)).rejects.toMatchObject({ name: 'InputError', message: expect.stringMatching(message) });
});

it('names the cure for a Hub that is busy, forbidden or away', async () => {
  hub.intercept = (_, response) => response.writeHead(503).end();
  await expect(load('web/named')).rejects.toThrow(/answered with status 503. Connect and run this again/);
  await hub.close();
  await expect(load('web/named')).rejects.toThrow(/connection to .* failed \(\w+\).*HF_ENDPOINT.*copy the folder/);
  vi.stubEnv('HF_HUB_OFFLINE', '1');
  await expect(load('web/named')).rejects.toThrow(/but HF_HUB_OFFLINE is set/);
});

it('does not guess the settings of a copied conversion while its base model is out of reach', async () => {
  await hub.close();
  const folder = writeFiles('copy', MODELS['web/named']);
  await expect(load(folder)).rejects.toThrow(/from "lab\/original", which cannot be fetched now/);
  expect((await load(folder, { pooling: 'cls', maxTokens: 12 })).warnings).toEqual([]);
});

it('opens the encoder of a frozen model file', async () => {
  const { encoder } = loadModel(readFileSync(new URL('frozen/metric-v1-encoder.json', import.meta.url), 'utf8'));
  expect((await load(encoder)).settings).toEqual({
    ...{ source: 'hub', name: 'web/named', revision: 'c0ffee', precision: 'fp32', textColumns: ['subject', 'body'] },
    ...{ pooling: 'cls', poolsPrefix: true, lowercase: false, maxTokens: 12, normalize: true },
    ...{ queryPrefix: 'tell ', documentPrefix: 'tell ' },
  });
});
