import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { loadModel, type MetricModel, search } from '@mlrank/core';
import { dataPath, readLabelled } from '@mlrank/fixtures';
import { encodeArrays } from '@mlrank/io';
import fc from 'fast-check';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { HELP_CENTRE, WINE_PATH } from '../src/demo-data.js';
import { trecWriter } from '../src/output/trec.js';
import {
  cellsOf,
  distance,
  expectClose,
  json,
  mlrank,
  output,
  read,
  refusal,
  useFolder,
  writeCells,
} from './helpers.js';

vi.mock('@mlrank/core', { spy: true });

useFolder('wine-train.csv', 'wine-test.csv');
const [corpus, queries] = [readLabelled('wine-train'), readLabelled('wine-test')];
const SPLIT = '--corpus wine-train.csv --queries wine-test.csv';
const times = (matrix, vector) => matrix.map((row) => row.reduce((sum, value, j) => sum + value * vector[j], 0));

let model: MetricModel;
beforeAll(async () => {
  await output('train wine-train.csv --loss map -C 10 --lambda 2 -o model.json');
  model = loadModel(read('model.json'));
});

describe('transform', () => {
  it('writes the label, then the embedding', async () => {
    const [header, ...cells] = cellsOf(await output('transform model.json wine-test.csv'));
    expect(header.slice(0, 3)).toEqual(['label', 'z1', 'z2']);
    expect(cells.map(([label]) => label)).toEqual(queries.labels);
    expect(cells.map((row) => row.slice(1).map(Number))).toEqual(model.transform(queries.rows));
  });

  it('keeps ids as text, fills in the training mean, and writes no live formula', async () => {
    const [, ...rest] = queries.rows[0];
    writeCells('odd.csv', [
      ['ID', ...queries.featureNames],
      ['007', 'NA', ...rest],
      ['=1+1', 12, ...rest],
    ]);
    expect(await refusal('transform model.json odd.csv --missing error')).toContain('--missing');
    const cells = cellsOf(await output('transform model.json odd.csv --missing mean'));
    expect(cells.map(([id]) => id)).toEqual(['ID', '007', "'=1+1"]);
    expectClose(cells[1].slice(1).map(Number), model.transform([[model.featureMeans[0], ...rest]]));
  });
});

describe('search', () => {
  it('finds what sorting all the distances finds', async () => {
    const points = model.transform(corpus.rows);
    const expected = model.transform(queries.rows).flatMap((query, row) =>
      points
        .map((point, item) => ({ item, far: distance(point, query) }))
        .sort((a, b) => a.far - b.far)
        .slice(0, 4)
        .map(({ item, far }, at) => [
          `${row + 1}`,
          at + 1,
          `${item + 1}`,
          expect.closeTo(far, 6),
          expect.closeTo(-far, 6),
          corpus.labels[item],
        ]),
    );
    expect(await json(`search model.json ${SPLIT} -k 4`)).toEqual({
      columns: ['query', 'rank', 'item', 'distance', 'score', 'label'],
      data: expected,
    });
  });

  it('numbers rows as the file does, when some are dropped', async () => {
    writeFileSync('gap.csv', 'x,y\n0,0\nNA,1\n5,5\n0,1\n');
    const { data } = await json('search euclidean --corpus gap.csv --missing drop --scale none -k 1');
    expect(data.map(([query, , item]) => [query, item])).toEqual([
      ['1', '4'],
      ['3', '4'],
      ['4', '1'],
    ]);
  });

  it('scans the corpus once for rows that transform takes in slices, and both keep their order', async () => {
    const [count, width] = [1100, 1000];
    const data = new Float64Array(count * width).map((_, at) => (at % width === 0 ? at / width : 0));
    writeFileSync('many.npy', await encodeArrays({ X: { shape: [count, width], data } }, 'npy'));
    writeCells(
      'line.csv',
      [0, 1, 10, 11].map((x) => [x > 5 ? 'b' : 'a', x, ...new Array(width - 1).fill(0)]),
    );
    vi.mocked(search).mockClear();
    const found = await json('search euclidean --corpus line.csv --queries many.npy --scale none -k 1');
    expect(search).toHaveBeenCalledOnce();
    expect(found.data.slice(11).map(([query, , , far]) => query - far)).toEqual(
      new Array(count - 11).fill(expect.closeTo(12, 6)),
    );
    await output('train line.csv --dimensions 1 -C 10 --max-passes 3 -o line.json');
    const z = (await json('transform line.json many.npy')).data.flat();
    expectClose(
      z,
      Array.from({ length: count }, (_, row) => z[0] + row * (z[1] - z[0])),
      6,
    );
  });

  it('writes a TREC run that sorts back into its order, even at ties', async () => {
    writeFileSync('ties.csv', 'id,x\na,1\nb,1\nc,1\nd,1.00000000001\ne,3\n');
    writeFileSync('one.csv', 'id,x\nq,1\n');
    const lines = (await output('search euclidean --corpus ties.csv --queries one.csv --format trec'))
      .trim()
      .split('\n');
    const hits = lines.map((line) => line.split(' '));
    expect(hits[0]).toEqual(['q', 'Q0', 'a', '1', '0', 'mlrank']);
    const resorted = hits.toSorted((a, b) => Math.fround(b[4]) - Math.fround(a[4]) || b[2].localeCompare(a[2]));
    expect(resorted.map((hit) => hit[2]).join('')).toBe('abcde');
  });

  it('lowers any falling scores until they fall strictly as 32-bit floats', () => {
    const scores = fc.array(fc.oneof(fc.double({ max: 1, min: -1e300, noNaN: true }), fc.constantFrom(0, 1, -1)));
    fc.assert(
      fc.property(scores, (values) => {
        const line = trecWriter();
        const written = values
          .sort((a, b) => b - a)
          .map((score, at) => Math.fround(line(['q', at + 1, 'd', 0, score]).split(' ')[4]));
        return written.every((score, at) => Number.isFinite(score) && (at === 0 || score < written[at - 1]));
      }),
    );
  });

  it('predicts labels by vote, as predict does with --corpus', async () => {
    const voted = await json(`search model.json ${SPLIT} --predict -k 1`);
    const nearest = await json(`search model.json ${SPLIT} -k 1`);
    expect(voted.data).toEqual(nearest.data.map((row) => [row[0], row[5]]));
    expect(await json('predict model.json wine-test.csv --corpus wine-train.csv -k 1')).toEqual(voted);
    expect(await refusal('predict model.json wine-test.csv')).toContain('--corpus');
  });
});

describe('export', () => {
  it('gives z = L·((x − center)/scale) and W = LᵀL', async () => {
    const { W, L, center, scale } = JSON.parse(await output('export model.json --format json'));
    const [a, b] = queries.rows.map((row) => row.map((value, j) => (value - center[j]) / scale[j]));
    expectClose(times(L, a), model.transform(queries.rows)[0]);
    const difference = a.map((value, j) => value - b[j]);
    expectClose(
      Math.sqrt(times([times(W, difference)], difference)[0]),
      model.distance(queries.rows[0], queries.rows[1]),
    );
    expect(cellsOf(await output('export model.json --format csv --array W')).map((row) => row.map(Number))).toEqual(W);
  });

  it('puts the whole map in one .npy array, and says so', async () => {
    expect((await mlrank('export model.json -o map.npy')).stderr).toContain('A[:, :-1].T + A[:, -1]');
    const values = new Float64Array(Uint8Array.from(readFileSync('map.npy').subarray(128)).buffer);
    const A = model.L.map((_, i) => [...values.subarray(14 * i, 14 * i + 14)]);
    expectClose(times(A, [...queries.rows[0], 1]), model.transform(queries.rows)[0]);
  });

  it('puts several kernels along the last axis', async () => {
    await output('train wine-test.csv --kernel linear,rbf --landmarks 5 -C 100 --max-passes 5 -o kernels.json');
    const { W } = await json('export kernels.json');
    const [, ...cells] = cellsOf(await output('export kernels.json --format csv --array W'));
    expect(cells).toHaveLength(50);
    for (const [, row, column, page, value] of cells) expect(Number(value)).toBe(W[page - 1][row - 1][column - 1] + 0);
    expect((await json('export kernels.json -o k.mat')).shapes).toMatchObject({ W: [5, 5, 2], basis: [5, 13] });
  });

  it('prints no bytes on a terminal', async () => {
    expect(await mlrank('export model.json --format mat', { isTTY: true })).toMatchObject({ code: 2, stdout: '' });
  });
});

describe('inspect', () => {
  it('shows which features remain', async () => {
    const remaining = corpus.featureNames.filter((_, j) => model.W[j].some((value) => value !== 0));
    expect(remaining.length).toBeLessThan(13);
    expect(await json('inspect model.json')).toMatchObject({ remaining, settings: { lambda: 2 }, status: 'converged' });
    expect((await output('inspect model.json')).match(/dropped/g)).toHaveLength(13 - remaining.length);
  });

  it('lets no control code reach a terminal', async () => {
    writeFileSync('codes.csv', 'id,x\x1b[2J\x9b,label\n\x1b[31m,1,a\nb,2,a\nc,8,b\nd,9,b\n');
    await output('train codes.csv -o codes.json');
    for (const line of ['inspect codes.json', 'inspect codes.json --json', 'transform codes.json codes.csv']) {
      const { stdout } = await mlrank(line, { isTTY: true });
      expect(stdout).toContain('\\u001b');
      expect(stdout.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
    }
  });
});

it('report writes a page with the scores', async () => {
  await output(`report model.json ${SPLIT} -o page.html`);
  expect(read('page.html')).toMatch(/^<!doctype html>/i);
  expect(read('page.html')).toContain((await json(`test model.json ${SPLIT}`)).map.toFixed(3));
});

describe('demo', () => {
  it('beats the native metric on held-out wines, and draws both', async () => {
    const { baseline, learned } = await json('demo');
    expect(learned.queries).toBe(36);
    expect(learned.map).toBeGreaterThan(baseline.map + 0.05);
    expect(read('mlrank-demo.svg')).toMatch(/<svg.*Native.*MLR/s);
    expect(read(WINE_PATH)).toBe(read(dataPath('wine.csv')));
  });

  it("improves the help centre's search on held-out queries, with the scores that adapt and test give", async () => {
    const { search, warnings } = await json('demo');
    for (const path of Object.values(HELP_CENTRE)) copyFileSync(path, basename(path));
    await output('adapt corpus.npz --queries queries.npz --qrels train.qrels -o adapter.json');
    const tested = await json('test adapter.json --corpus corpus.npz --queries queries.npz --qrels test.qrels');
    expect([search.learned.byK, search.baseline.byK, warnings]).toEqual([tested.byK, tested.baseline.byK, []]);
    expect(search.comparison.byK[0].ndcg.interval[0]).toBeGreaterThan(0);
    expect(read('test.qrels')).toContain(`${search.example.id} 0 `);
    expect(await output('demo')).toMatch(/model-written and model-labelled.*median gain: ".+".*\*\* +\d+\. /s);
  });

  it('shows robust MLR ahead of plain MLR among noise', async () => {
    const { baseline, learned, robust } = await json('demo --robust -o robust.svg');
    expect(learned.map).toBeGreaterThan(baseline.map);
    expect(robust.map).toBeGreaterThan(learned.map);
    expect(read('robust.svg')).toMatch(/Robust MLR.*noise_/s);
  });
});
