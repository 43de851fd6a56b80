import { describe, expect, it } from 'vitest';
import { read, refusal, values } from './helpers.js';

const ROWS = [
  { id: 'p', v: [1, 2] },
  { id: 'q', v: [3, 4] },
];
const readJson = (document, options) => read(JSON.stringify(document), { labels: 'none', ...options });

describe('the rows of a document', () => {
  it.each([
    [{ took: 1, hits: { total: { value: 2 }, hits: ROWS } }, {}],
    [{ schema: { fields: [{ name: 'id' }] }, data: ROWS }, {}],
    [{ errors: [{ code: 1 }], results: ROWS, next: null }, {}],
    [{ model: 'm', ids: ['p', 'q'], vectors: ROWS.map(({ v }) => v) }, {}],
    [{ p: { v: [1, 2] }, q: { v: [3, 4] } }, {}],
    [{ p: [1, 2], q: [3, 4] }, { keys: 'ids' }],
    [{ train: ROWS, test: [ROWS[0]] }, { records: 'train' }],
    [{ 'a.b': [{ rows: ROWS }] }, { records: 'a.b.0.rows' }],
  ])('are found in %j with %j', async (document, options) => {
    const data = await readJson(document, options);
    expect([values(data), data.ids, data.warnings]).toEqual([[1, 2, 3, 4], ['p', 'q'], []]);
  });

  it('are one, if the document has a vector of its own', async () => {
    const data = await readJson({ id: 'p', v: [1, 2], authors: [{ name: 'a' }, { name: 'b' }] });
    expect([values(data), data.ids]).toEqual([[1, 2], ['p']]);
  });

  it('may lie within each line', async () => {
    const content = [ROWS, ROWS].map((data) => JSON.stringify({ body: { data } })).join('\n');
    await expect(read(content)).rejects.toMatchObject(refusal(/line 1, column "body.data".*--records "body.data"/));
    expect((await read(content, { labels: 'none', records: 'body.data' })).ids).toEqual(['p', 'q', 'p', 'q']);
  });

  it('are lists of one length, with a warning of the others', async () => {
    const data = await readJson(
      {
        data: [
          [1, 2],
          [3, 4],
        ],
        target: [0, 1],
        names: ['a', 'b', 'c'],
      },
      { label: 'target' },
    );
    expect([values(data), data.warnings]).toEqual([[1, 2, 3, 4], [expect.stringContaining('"names" has 3 items')]]);
  });

  it.each([
    [{ train: ROWS, test: ROWS }, {}, /more than one table.*--records "train" or --records "test"/],
    [{ result: { points: ROWS } }, { records: 'result.rows' }, /no "rows" for --records.*keys there are "points"/],
    [{ ids: ['p'], embeddings: [[1], [2]], labels: [1, 2] }, {}, /"ids" has 1 item, but "embeddings" has 2/],
    [{ ids: ['p'], embeddings: null, metadatas: [{ year: 1999 }] }, {}, /"embeddings" has no vectors.*--ignore/],
    [[{ id: 'p', vector: null, payload: { year: 1999 } }], {}, /"vector" has no vectors/],
    [[{ id: 'p', values: [], score: 0.5 }], {}, /"values" has no vectors/],
    [{ a: [1, 2, 3], b: [1, 2] }, {}, /do not have the same rows/],
    [
      { d1: [1, 2, 3], d2: [4, 5, 6] },
      {},
      /as 2 rows of 3 values.* or as 3 rows of 2 values.*--keys ids or --keys columns/,
    ],
  ])('are refused in %j with %j', async (document, options, message) => {
    await expect(readJson(document, options)).rejects.toMatchObject(refusal(message));
  });
});

describe('the keys of an object', () => {
  it.each([
    [{ d1: [1, 2, 3], d2: [4, 5, 6] }, { features: 3 }, 2],
    [{ d1: [1, 2, 3], d2: [4, 5, 6] }, { keys: 'columns' }, 3],
    [{ cat: [0.6, 0.8, 0], dog: [0, 1, 0] }, {}, 2],
    [{ 0: { a: 1, b: 2, c: 3 }, 1: { a: 4, b: 5, c: 6 } }, {}, 2],
    [{ a: { 0: 1, 1: 2, 2: 3 }, b: { 0: 4, 1: 5, 2: 6 } }, {}, 3],
    [{ p: { a: 1, b: 2, label: 3 }, q: { a: 4, b: 5, label: 6 } }, {}, 2],
  ])('leave no doubt in %j with %j', async (document, options, rows) => {
    expect(await readJson(document, options)).toMatchObject({ rows: { rows }, warnings: [] });
  });

  it('draw a warning where one reading is only likelier', async () => {
    const { featureNames, warnings } = await readJson({ height: [1, 2, 3], weight: [4, 5, 6] });
    expect([featureNames, warnings]).toEqual([
      ['height', 'weight'],
      [expect.stringMatching(/3 rows of 2.*--keys ids/)],
    ]);
  });
});
