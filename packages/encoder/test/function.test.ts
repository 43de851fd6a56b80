import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { adapt, loadAdapter } from '@mlrank/adapter';
import { loadModel, train } from '@mlrank/core';
import { describe, expect, it, vi } from 'vitest';
import { createEncoder, loadEncoder } from '../src/index.js';
import { useScratch } from './scratch.js';

useScratch();

const vectorOf = (text) => [text.length, text.split('a').length];
const service = () => vi.fn(async (texts) => texts.map(vectorOf));
const sent = (embed) => embed.mock.calls.flatMap(([texts]) => texts);
const plain = ({ rows }) => rows.map((row) => [...row]);
const name = 'service';

it('gives each text its vector, in batches, and asks once for a text that repeats', async () => {
  const embed = service();
  const texts = ['banana', 'fig', 'banana', '', 'papaya'];
  const progress = [];
  const result = await createEncoder(embed, { name, batchSize: 2 }).embedDocuments(
    { texts, ids: [1, 2, 3, 4, 5] },
    { onProgress: ({ done, total }) => progress.push(`${done}/${total}`) },
  );
  expect(plain(result)).toEqual(texts.map(vectorOf));
  expect(result).toMatchObject({ texts, ids: [1, 2, 3, 4, 5], cut: 0, cached: 0, warnings: [] });
  expect(embed.mock.calls).toEqual([[['banana', 'fig']], [['', 'papaya']]]);
  expect(progress).toEqual(['0/5', '3/5', '5/5']);
});

it('gives each side its prefix, and scales to length 1 on request', async () => {
  const embed = vi.fn((texts) => texts.map((text) => (text.endsWith('!') ? [0, 0] : [3, 4])));
  const encoder = createEncoder(embed, { name, queryPrefix: 'q: ', documentPrefix: 'd: ', normalize: true });
  expect(plain(await encoder.embedQueries(['x']))).toEqual([[0.6, 0.8].map(Math.fround)]);
  expect(plain(await encoder.embedDocuments(['x', '!']))[1]).toEqual([0, 0]);
  expect(sent(embed)).toEqual(['q: x', 'd: x', 'd: !']);
});

describe('the cache', () => {
  const texts = ['one', 'two', 'three', 'four'];
  async function asked(options) {
    const embed = service();
    const result = await createEncoder(embed, { name, ...options }).embedDocuments(texts);
    expect(result.cached).toBe(texts.length - sent(embed).length);
    if (!options) expect(plain(result)).toEqual(texts.map(vectorOf));
    return sent(embed);
  }

  it('serves a second run, unless the name or the prefix differs or it is off', async () => {
    expect(await asked({ cache: false })).toEqual(texts);
    expect(await asked()).toEqual(texts);
    expect(await asked()).toEqual([]);
    expect(await asked({ normalize: true })).toEqual([]);
    for (const options of [{ name: 'other' }, { documentPrefix: 'd' }, { cache: false }, { cacheFolder: 'elsewhere' }])
      expect(await asked(options)).toHaveLength(4);
  });

  it('keeps what a stopped run had done', async () => {
    const controller = new AbortController();
    const stopped = createEncoder(service(), { name, batchSize: 1 }).embedDocuments(texts, {
      signal: controller.signal,
      onProgress: ({ done }) => done === 3 && controller.abort(new Error('Enough')),
    });
    await expect(stopped).rejects.toThrow('Enough');
    expect(await asked()).toEqual(['four']);
  });

  it('embeds again a text whose file is cut short or changed', async () => {
    await asked();
    const files = readdirSync('cache', { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
    const harms = [(bytes) => bytes.subarray(0, 12), (bytes) => bytes.fill(7, 9, 10), () => ''];
    for (const [at, harm] of harms.entries()) {
      const path = join(files[at].parentPath, files[at].name);
      writeFileSync(path, harm(readFileSync(path)));
    }
    expect(await asked()).toHaveLength(3);
    expect(await asked()).toEqual([]);
  });

  it('is done without, with a warning, if it cannot be written', async () => {
    writeFileSync('cache', 'a file in the way');
    const result = await createEncoder(service(), { name }).embedDocuments(texts);
    expect(plain(result)).toEqual(texts.map(vectorOf));
    expect(result.warnings).toEqual([expect.stringMatching(/cannot be kept.*MLRANK_CACHE/)]);
  });
});

it.each([
  [() => [[1]], /gave 1 vector for 2 texts/],
  [() => ({ data: [] }), /gave an object for 2 texts/],
  [() => [[1], [Number.NaN]], /text "b" a vector that is empty, or not all finite/],
  [() => [[1], [null]], /text "b" a vector that is empty, or not all finite/],
  [() => [{ embedding: [1] }, { embedding: [1] }], /text "a" a vector that is empty/],
  [() => [[1], [1, 2]], /text "b" 2 numbers, but others 1/],
])('refuses a wrong answer, and keeps nothing wrong: %s', async (embed, message) => {
  await expect(createEncoder(embed, { name }).embedDocuments(['a', 'b'])).rejects.toThrow(message);
  expect(plain(await createEncoder(() => [[5]], { name }).embedDocuments(['b']))).toEqual([[5]]);
});

it('refuses wrong arguments', async () => {
  expect(() => createEncoder(service())).toThrow(/needs a name/);
  expect(() => createEncoder('a/b', { name })).toThrow(/use loadEncoder/);
  expect(() => createEncoder(service(), { name, batchsize: 2 })).toThrow(/Did you mean batchSize/);
  expect(() => createEncoder(service(), { name, batchSize: 0 })).toThrow(/batchSize must be/);
  const encoder = createEncoder(service(), { name });
  await expect(encoder.embedQueries('one text')).rejects.toThrow(/a list of texts.*"one text"/);
  await expect(encoder.embedQueries(['a', null])).rejects.toThrow('texts[1] must be a string, but it is null');
  await expect(loadEncoder(encoder.settings)).rejects.toThrow(/"service" is a function.*createEncoder/);
  await expect(loadEncoder(null)).rejects.toThrow(/bare vectors has no encoder/);
  await expect(loadEncoder({ source: 'hub' })).rejects.toThrow(/encoder.name must be text/);
});

describe('a model', () => {
  const ids = Array.from({ length: 30 }, (_, i) => `n${i}`);
  const data = { ids, texts: ids.map((id, i) => id + 'ab'[i % 2].repeat(i)), labels: ids.map((_, i) => i % 2) };
  const judgments = ids.map((id) => ({ query: id, item: id, grade: 1 }));
  const options = { name, queryPrefix: 'q', documentPrefix: 'doc' };
  const reopened = (load, model) => load(JSON.stringify(model)).encoder;

  it('keeps the settings of its encoder in its file', async () => {
    const encoder = createEncoder(service(), options);
    const sets = { corpus: await encoder.embedDocuments(data), queries: await encoder.embedQueries(data), judgments };
    expect(reopened(loadAdapter, adapt(sets))).toEqual(encoder.settings);
    expect(reopened(loadModel, train(sets))).toEqual(encoder.settings);
    const damaged = { ...train(sets).toJSON(), encoder: { ...encoder.settings, queryPrefix: 1 } };
    expect(() => loadModel(damaged)).toThrow(/damaged: encoder.queryPrefix must be text/);
  });

  it('of rows that query one another keeps their prefix for both sides', async () => {
    const encoder = createEncoder(service(), options);
    expect(train(await encoder.embedQueries(data)).encoder).toMatchObject({ queryPrefix: 'q', documentPrefix: 'q' });
    expect(train(await encoder.embedDocuments(data)).encoder.queryPrefix).toBe('doc');
  });

  it("has none for plain rows, or for a field of the caller's own, and refuses two", async () => {
    const corpus = await createEncoder(service(), options).embedDocuments(data);
    for (const encoder of [undefined, 'mine', { name: 'mine' }])
      expect(train({ ...corpus, encoder }).encoder).toBeNull();
    const queries = await createEncoder(service(), { name: 'other' }).embedQueries(data);
    expect(() => adapt({ corpus, queries, judgments })).toThrow(/by "service" and the queries by "other"/);
  });
});
