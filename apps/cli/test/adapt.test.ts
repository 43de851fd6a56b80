import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { loadAdapter } from '@mlrank/adapter/model';
import { exportModel } from '@mlrank/export';
import { beforeAll, expect, it } from 'vitest';
import { dot, makeSearch, ndcgOf, plainScore } from '../../../packages/adapter/test/support.js';
import { cellsOf, expectClose, json, mlrank, output, read, refusal, useFolder, writeCells } from './helpers.js';

useFolder();

const { corpus, train, test } = makeSearch({ documents: 40, queries: 400, width: 16, quirk: 1, noise: 1.5 });
const names = corpus.rows[0].map((_, j) => `x${j}`);
const writeVectors = (path, { ids, rows }) =>
  writeCells(path, [['id', ...names], ...rows.map((row, at) => [ids[at], ...row])]);
const writeQrels = (path, judgments) =>
  writeFileSync(path, judgments.map(({ query, item }) => `${query} 0 ${item} 1\n`).join(''));
const vectorsIn = (text) =>
  cellsOf(text)
    .slice(1)
    .map((cells) => cells.slice(1).map(Number));

const TRAIN = 'corpus.csv --queries train.csv --qrels train.qrels';
const TEST = '--corpus corpus.csv --queries test.csv --qrels test.qrels';
let made = {};

beforeAll(async () => {
  writeVectors('corpus.csv', corpus);
  for (const [name, part] of Object.entries({ train, test })) {
    writeVectors(`${name}.csv`, part.queries);
    writeQrels(`${name}.qrels`, part.judgments);
  }
  made = await mlrank(`adapt ${TRAIN} -o adapter.json`);
});

it('says what it gained, how, and what to run next', async () => {
  expect([made.code, made.stderr]).toEqual([0, '']);
  const { kind, validation, moves } = await json('inspect adapter.json');
  expect(kind).toBe('adapter');
  const figures = [validation.baseline, validation.score, validation.gainError, validation.keepIndex.score];
  for (const text of [...figures.map((figure) => figure.toFixed(4)), ...moves.map(({ description }) => description)])
    expect(made.stdout).toContain(text);
  expect(made.stdout).toContain(await output('inspect adapter.json'));
  const commands = made.stdout.match(/(?<=^ {2}mlrank ).*/gm);
  for (const command of commands) await output(command);
  expect([commands.length, cellsOf(read('moved-documents.csv')).length]).toEqual([2, 41]);
});

it('quotes the names of files in the next command', async () => {
  const name = "it's $HOME; x.json";
  const [, words] = (await output(`adapt ${TRAIN} --keep-index -o "${name}"`)).match(/mlrank transform (.*)/);
  expect(execFileSync('sh', ['-c', `printf '%s\\n' ${words}`], { encoding: 'utf8' }).split('\n')[0]).toBe(name);
});

it('gives the same ranking through transform, test and search', async () => {
  const documents = vectorsIn(await output('transform adapter.json corpus.csv --side documents'));
  const queries = vectorsIn(await output('transform adapter.json test.csv --side queries'));
  const { ndcg, baseline, comparison, documents: counts } = await json(`test adapter.json ${TEST}`);
  expectClose([ndcg, baseline.ndcg], [ndcgOf(queries, documents, test), plainScore(test)]);
  expect(comparison.byK[0].ndcg.interval[0]).toBeGreaterThan(0.2);
  expect(counts).toEqual({ withOffset: 40, changed: 0, withoutOffset: 0 });
  const [, first] = cellsOf(await output('search adapter.json --corpus corpus.csv --queries test.csv -k 1'));
  const scores = documents.map((document) => dot(document, queries[0]));
  expect(first[2]).toBe(corpus.ids[scores.indexOf(Math.max(...scores))]);
  expectClose(Number(first[4]), Math.max(...scores));
});

it('counts new and changed documents', async () => {
  writeVectors('later.csv', { ids: ['d3', 'd0', 'new', 'newer'], rows: [3, 1, 2, 4].map((at) => corpus.rows[at]) });
  const line = 'transform adapter.json later.csv --side documents';
  for (const rest of ['', ' -o moved.csv', ' -o moved.npy'])
    expect(await json(line + rest)).toMatchObject({ withOffset: 1, changed: 1, withoutOffset: 2 });
  expect((await mlrank(line)).stderr).toMatch(/offset: 1\. .* 1 whose vector has changed, and 2 that are new/);
});

it('takes no row number for an id', async () => {
  writeCells('bare.csv', [names, ...corpus.rows]);
  writeQrels(
    'bare.qrels',
    train.judgments.map(({ query, item }) => ({ query, item: Number(item.slice(1)) + 1 })),
  );
  const { offsetCount, warnings } = await json('adapt bare.csv --queries train.csv --qrels bare.qrels');
  expect([offsetCount, warnings.join()]).toEqual([0, expect.stringContaining('none can have an offset')]);
  for (const line of [
    'transform adapter.json bare.csv --side documents',
    'test adapter.json --corpus bare.csv --queries train.csv --qrels bare.qrels',
  ])
    expect((await mlrank(line)).stderr).toContain('none gets its offset');
});

it('passes its flags on', async () => {
  writeFileSync('loss.mjs', "export default { name: 'top', gain: (i, rank) => (rank <= 2 ? 1 / rank : 0) };");
  const flags = '--loss ./loss.mjs --for recall -k 3 --dimensions 8 --no-offsets --seed 4 --threads 1';
  expect(await json(`adapt ${TRAIN} ${flags}`)).toMatchObject({
    settings: { loss: 'top', for: 'recall', k: 3, dimensions: 8, offsets: false, seed: 4 },
    outputs: 8,
    backend: expect.stringMatching(/native|wasm/),
  });
});

it('exports a side, and writes a report', async () => {
  const { ids, offsets, matrix } = await json('export adapter.json --side documents');
  expect([ids, offsets.length, matrix.length]).toEqual([corpus.ids, 40, 16]);
  expect((await json('export adapter.json --side queries -o queries.npz')).shapes).toMatchObject({
    matrix: [16, 16],
    bias: [16],
  });
  await output(`report adapter.json ${TEST} -o report.html`);
  expect(read('report.html')).toMatch(/Gained most in NDCG@10.*Validation.*Moves/s);
  expect(read('report.html')).not.toMatch(/NaN|undefined/);
});

it('exports a side as ONNX or safetensors, by its flag or its name', async () => {
  const adapter = loadAdapter(read('adapter.json'));
  for (const [flags, format, side] of [
    ['-o side.ONNX', 'onnx', 'queries'],
    ['-o side.safetensors', 'safetensors', 'documents'],
    ['--format onnx -o side.bin', 'onnx', 'documents'],
  ]) {
    const { bytes, shapes, warnings } = exportModel(adapter, { format, side });
    const result = await json(`export adapter.json --side ${side} ${flags}`);
    expect(result).toMatchObject({ format, shapes, warnings });
    expect(new Uint8Array(readFileSync(result.output))).toEqual(bytes);
  }
  expect((await mlrank('export adapter.json --side documents -o d.onnx')).stderr).toMatch(
    /^warning: .*leaves out the offsets.*\nd.onnx holds a graph from features \(rows × 16\) to vectors \(rows × 16\)/,
  );
});

it('lets a metric ignore --side', async () => {
  await output(`train ${TRAIN} --max-passes 2 -o metric.json`);
  expect(await output('transform metric.json test.csv --side queries')).toBe(
    await output('transform metric.json test.csv'),
  );
});

it.each([
  ['transform adapter.json corpus.csv', /--side queries or --side documents/],
  ['export adapter.json', /--side queries or --side documents/],
  ['export adapter.json --side documents -o d.npz', /go by ids.*Write json or safetensors/],
  ['export adapter.json -o a.onnx', /--side queries or --side documents/],
  ['export adapter.json --side queries -o a.onnx --array L', /Leave out --array/],
  ['export adapter.json --side queries --format onnx --json', /Name a file/],
  [`adapt ${TRAIN} --keep-index --dimensions 4`, /which --keep-index rules out/],
  [`adapt ${TRAIN} -o corpus.csv`, /corpus\.csv/],
  ['adapt corpus.csv --queries train.csv', /--qrels/],
  [`train ${TRAIN} --init adapter.json`, /this is an adapter/],
  [`test adapter.json ${TEST} --similarity distance`, /--similarity cosine/],
  ['predict adapter.json test.csv', /adapter/],
])('refuses %s', async (line, message) => {
  expect(await refusal(line)).toMatch(message);
});
