import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { loadEncoder } from '@mlrank/encoder';
import { expect, it } from 'vitest';

const { texts, cases } = JSON.parse(readFileSync(new URL('sentence-vectors.json', import.meta.url), 'utf8'));
const NAME = 'Xenova/all-MiniLM-L6-v2';
// The runtime is found from here, and the model is kept between runs.
const options = {
  cacheFolder: fileURLToPath(new URL('../node_modules/.cache/mlrank', import.meta.url)),
  cache: false,
};

it('a conversion is configured as the model that it was made from', async () => {
  const encoder = await loadEncoder(NAME, options);
  expect(encoder.settings).toMatchObject({ pooling: 'mean', normalize: true, maxTokens: 256, precision: 'fp32' });
  expect(encoder.settings.revision).toMatch(/^[\da-f]{40}$/);
  expect(encoder.warnings).toEqual([]);
  expect((await encoder.embedDocuments(texts)).cut).toBe(1);
});

it.each(cases)('the vectors are those of sentence-transformers with $settings', async ({ settings, vectors }) => {
  const usual = (await loadEncoder(NAME, options)).settings;
  const { rows } = await (await loadEncoder({ ...usual, ...settings }, options)).embedQueries(texts);
  expect(rows.map((row) => [...row.subarray(0, vectors[0].length)])).toEqual(
    vectors.map((vector) => vector.map((value) => expect.closeTo(value, 4))),
  );
});

it('8-bit weights give other vectors, near the full ones', async () => {
  const [full, small] = await Promise.all(
    ['fp32', 'q8'].map(async (precision) => {
      const encoder = await loadEncoder(NAME, { ...options, precision, threads: 1 });
      return (await encoder.embedQueries([texts[0]])).rows[0];
    }),
  );
  const cosine = full.reduce((sum, value, j) => sum + value * small[j], 0);
  expect(cosine).toBeGreaterThan(0.95);
  expect(cosine).toBeLessThan(0.9999);
});
