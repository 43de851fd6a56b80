import { renameSync } from 'node:fs';
import { resolve } from 'node:path';
import { beforeEach, describe, expect, it } from 'vitest';
import { loadEncoder } from '../src/index.js';
import { useScratch } from './scratch.js';
import * as runtime from './stand-in-runtime.js';
import { BARE_MODEL, configuration, installStandIn, writeFiles } from './support.js';

const { batches, CLOSING, idOf, OPENING, stateOf } = runtime;

useScratch();
beforeEach(() => void batches.splice(0));

const open = (files, options) => loadEncoder(writeFiles('model', { ...BARE_MODEL, ...files }), { runtime, ...options });
const idsOf = (text) => [OPENING, ...text.split(' ').map(idOf), CLOSING];
const byColumn = (ids, join) => stateOf(0).map((_, j) => join(ids.map((id) => stateOf(id)[j])));
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const words = (count) => Array.from({ length: count }, (_, i) => `w${i}`).join(' ');

it.each([
  [{ pooling_mode_mean_tokens: true, pooling_mode_max_tokens: false }, mean],
  [{ pooling_mode_cls_token: true }, (values) => values[0]],
  [{ pooling_mode_lasttoken: true }, (values) => values.at(-1)],
  [{ pooling_mode: 'max' }, (values) => Math.max(...values)],
])('pools as %o says, and never over padding', async (pooler, join) => {
  const texts = ['short', 'a much longer text', 'two words'];
  const { rows } = await (await open(configuration({ pooler, layers: [] }))).embedDocuments(texts);
  expect(rows.map((row) => [...row])).toEqual(texts.map((text) => near(byColumn(idsOf(text), join))));
});

it('normalises, cuts and adds prefixes as configured, unless told otherwise', async () => {
  const files = configuration({ tokens: 6, prompts: { query: 'ask ', passage: 'tell ' } });
  const encoder = await open(files);
  expect(encoder.warnings).toEqual([]);
  const { rows, cut } = await encoder.embedQueries(['a b c', 'a b c d']);
  await encoder.embedDocuments(['a']);
  expect(batches.flat()).toEqual(['ask a b c', 'ask a b c', 'tell a'].map(idsOf));
  expect([cut, Math.hypot(...rows[0])]).toEqual(near([1, 1]));
  const stated = { pooling: 'cls', normalize: false, maxTokens: 20, queryPrefix: '', documentPrefix: 'x' };
  expect((await open(files, stated)).settings).toMatchObject(stated);
});

it('leaves the prefix out of the mean if the model does', async () => {
  const pooler = { pooling_mode: 'mean', include_prompt: false };
  const encoder = await open(configuration({ pooler, layers: [], prompts: { query: 'please find ' } }));
  const { rows } = await encoder.embedQueries(['this']);
  expect([...rows[0]]).toEqual(near(byColumn([idOf('this'), CLOSING], mean)));
});

it('cuts a huge text to the same tokens, however sparse, and counts it again from the cache', async () => {
  const encoder = await open(configuration({ tokens: 5 }));
  const texts = [words(5000), words(9).replaceAll(' ', ' '.repeat(100)), `${words(3)}${' '.repeat(500)}`];
  expect(await encoder.embedDocuments(texts)).toMatchObject({ cut: 2, cached: 0 });
  expect(await encoder.embedDocuments(texts)).toMatchObject({ cut: 2, cached: 3 });
  expect(batches.flat()).toEqual(texts.map(() => idsOf(words(3))));
});

it('puts texts of like length in one batch', async () => {
  await (await open(configuration(), { batchSize: 2 })).embedDocuments([1, 8, 2, 7, 4].map(words));
  expect(batches.map((batch) => batch.map(({ length }) => length - 2))).toEqual([[8, 7], [4, 2], [1]]);
});

it('caches by every setting that changes a vector, and by the weights, wherever they are', async () => {
  const cached = async (files, options) =>
    (await (await open({ ...configuration(), ...files }, options)).embedDocuments(['text'])).cached;
  expect([await cached(), await cached()]).toEqual([0, 1]);
  for (const options of [{ pooling: 'max' }, { maxTokens: 9 }]) expect(await cached({}, options)).toBe(0);
  expect(await cached({ 'onnx/model_quantized.onnx': '' }, { precision: 'q8' })).toBe(0);
  renameSync('model', 'moved');
  expect((await (await loadEncoder('moved', { runtime })).embedDocuments(['text'])).cached).toBe(1);
  expect(await cached({ 'onnx/model.onnx': 'trained again' })).toBe(0);
  expect(await cached({ 'onnx/model.onnx_data': 'large' })).toBe(0);
});

it('says what it assumes of a model without a configuration', async () => {
  const { settings, warnings } = await open();
  expect(settings).toMatchObject({ pooling: 'mean', maxTokens: 32, normalize: true });
  expect(warnings).toEqual([expect.stringContaining('does not say how it pools')]);
  expect((await open({}, { pooling: 'cls' })).warnings).toEqual([]);
  const e5 = writeFiles('e5-small-v2', { ...BARE_MODEL, ...configuration() });
  expect((await loadEncoder(e5, { runtime })).warnings).toEqual([expect.stringContaining('"passage: "')]);
  expect((await loadEncoder(e5, { runtime, queryPrefix: 'query: ' })).warnings).toEqual([]);
});

it('takes layers after the pooling from the graph, or refuses to leave them out', async () => {
  const files = configuration({ layers: ['Dense'] });
  await expect((await open(files)).embedDocuments(['a'])).rejects.toThrow(/layers after its pooling/);
  const { rows } = await (await open({ ...files, 'onnx/model.onnx': 'with pooling' })).embedDocuments(['a', 'a b']);
  expect(rows).toEqual([Float32Array.of(3, 1), Float32Array.of(4, 1)]);
});

it('opens saved settings, from a new place if need be, and says when the weights have changed', async () => {
  const { settings } = await open(configuration(), { queryPrefix: 'q ', pooling: 'max' });
  expect(await loadEncoder(settings, { runtime })).toMatchObject({ settings, warnings: [] });
  renameSync('model', 'moved');
  await expect(loadEncoder(settings, { runtime })).rejects.toThrow(/which is not there. Say where it is now/);
  const moved = await loadEncoder(settings, { runtime, from: 'moved' });
  expect(moved).toMatchObject({ settings: { ...settings, name: resolve('moved') }, warnings: [] });
  writeFiles('moved', { 'onnx/model.onnx': 'trained again' });
  expect((await loadEncoder(moved.settings, { runtime })).warnings).toEqual([expect.stringContaining('have changed')]);
});

it.each([
  [{}, { maxTokens: 65 }, /maxTokens must be a whole number at most 64/],
  [{}, { maxTokens: 3, queryPrefix: 'q ' }, /maxTokens must be above the 3 that/],
  [{}, { pooling: 'sum' }, /pooling must be one of/],
  [{}, { precision: 'q8' }, /no ONNX weights in q8/],
  [configuration({ pooler: { pooling_mode: ['cls', 'mean'] } }), {}, /"cls and mean", which is not offered/],
  [{ 'modules.json': '[{' }, {}, /modules.json is not valid JSON/],
  [{ 'onnx/model.onnx': 'damaged' }, {}, /failed to open: Protobuf.*\n.*get them again/],
])('refuses what it cannot do: %#', async (files, options, message) => {
  await expect(open(files, options).then((encoder) => encoder.embedQueries(['a']))).rejects.toThrow(message);
});

describe('the runtime', () => {
  it.each(['.', 'cache'])('is found in %s', async (folder) => {
    installStandIn(folder);
    const encoder = await open(configuration(), { runtime: undefined });
    expect((await encoder.embedQueries(['a'])).rows[0]).toHaveLength(runtime.WIDTH);
  });

  it('is told from a missing one if it is broken', async () => {
    writeFiles('node_modules/@huggingface/transformers', { 'index.js': "require('onnxruntime-node');" });
    await expect(open({}, { runtime: undefined })).rejects.toThrow(/installed, but failed to load.*onnxruntime-node/);
  });
});
