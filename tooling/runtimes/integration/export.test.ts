// Exported files in Python's onnxruntime and safetensors, against transform.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { exportModel } from '@mlrank/export';
import { beforeAll, describe, expect, it } from 'vitest';
import { ADAPTERS, METRICS } from '../../../packages/export/test/models.js';
import { scratchFolders } from '../../release/src/scratch.js';
import { codeOf, here, python } from './support.js';

const folder = scratchFolders()('export');
const inFloats = (rows) => rows.map((row) => row.map(Math.fround));

/** The largest difference: absolute up to 1, and relative above. */
function gap(actual, expected) {
  expect(actual.map((row) => row.length)).toEqual(expected.map((row) => row.length));
  const gaps = expected.map((row, i) =>
    row.map((value, j) => Math.abs(actual[i][j] - value) / Math.max(1, Math.abs(value))),
  );
  return Math.max(...gaps.map((row) => Math.max(...row)));
}

function metricCase(make) {
  const { model, rows, table, asInput = (given) => given } = make();
  const floats = table ? rows : inFloats(rows);
  const expected = model.transform(table ?? asInput(floats));
  return { model, rows: floats, table, expected, inGraph: expected, hasKernels: model.settings.kernels.length > 0 };
}

function adapterCase(make, side) {
  const { adapter, corpus, queries } = make();
  const given = side === 'queries' ? queries : corpus;
  // After the known rows come a changed one, rows of extreme lengths, and zeros.
  const [first, second] = given.rows;
  const rows = inFloats([
    ...given.rows,
    second,
    ...[1e25, 1e-25, 0].map((factor) => first.map((value) => factor * value)),
  ]);
  const ids = [...given.ids, given.ids[0], 'long', 'short', 'zeros'];
  const move = (known) =>
    side === 'queries' ? adapter.transformQueries(rows) : adapter.transformDocuments({ rows, ids: known }).vectors;
  return { model: adapter, side, rows, ids, expected: move(ids), inGraph: move(undefined), hasKernels: false };
}

const makers = [
  ...Object.entries(METRICS).map(([name, make]) => [name, () => metricCase(make)]),
  ...Object.entries(ADAPTERS).flatMap(([name, make]) =>
    ['queries', 'documents'].map((side) => [`the ${side} of ${name}`, () => adapterCase(make, side)]),
  ),
];

let cases: object;
let results: object;
beforeAll(async () => {
  cases = Object.fromEntries(makers.map(([name, make]) => [name, make()]));
  for (const [name, { model, side }] of Object.entries(cases)) {
    for (const format of ['onnx', 'safetensors'])
      writeFileSync(join(folder, `${name}.${format}`), exportModel(model, { format, side }).bytes);
  }
  writeFileSync(
    join(folder, 'cases.json'),
    JSON.stringify(cases, (key, value) => (['model', 'expected', 'inGraph'].includes(key) ? undefined : value)),
  );
  writeFileSync(join(folder, 'guide.py'), codeOf('packages/export/README.md', 'python').join('\n'));
  results = JSON.parse(await python(folder, here('run_exports.py')));
}, 300_000);

describe.each(makers)('%s', (name) => {
  it('runs in onnxruntime, on any number of rows', () => {
    const [{ rows, inGraph }, { ports, graph, single, emptyShape }] = [cases[name], results[name]];
    expect(ports).toEqual([
      ['features', 'tensor(float)', ['rows', rows[0].length]],
      ['vectors', 'tensor(float)', ['rows', inGraph[0].length]],
    ]);
    expect(gap(graph, inGraph)).toBeLessThan(1e-4);
    expect(gap(single, inGraph.slice(0, 1))).toBeLessThan(1e-4);
    expect(emptyShape).toEqual([0, inGraph[0].length]);
  });

  it("follows its safetensors' formula, and the guide's", () => {
    const [{ rows, table, expected, hasKernels }, { formula, guide, features }] = [cases[name], results[name]];
    expect(gap(formula, expected)).toBeLessThan(1e-7);
    if (!hasKernels) expect(gap(guide, expected)).toBeLessThan(1e-7);
    if (table) expect(gap(features, rows)).toBeLessThan(1e-9);
  });
});
