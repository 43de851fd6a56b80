import { expectClose } from '@mlrank/fixtures';
import { toMatrix, toRows } from '@mlrank/linalg';
import { modelHeader, openModelFile } from '@mlrank/validate';
import { expect, it } from 'vitest';
import {
  createPredictor,
  openPredictor,
  principalComponents,
  project,
  readTrainingData,
  responseMatrix,
  savePredictor,
} from '../src/internal.js';

const needs = { owner: 'fitThing', options: ['weights'] };
const rows = [[1], [2], [3]];
const table = { y: [10, 2, 10], x: [1, 2, 3], w: [2, null, 5] };

it('keeps the type of labels, and sorts numbers by size', () => {
  for (const data of [
    { rows, labels: table.y },
    { table, formula: 'y ~ x' },
  ]) {
    const { x, response } = readTrainingData(data, {}, { ...needs, classes: true });
    expect([toRows(x), response.levels, [...responseMatrix(response).data]]).toEqual([
      rows,
      [2, 10],
      [0, 1, 1, 0, 0, 1],
    ]);
  }
});

it('keeps weights with their rows', () => {
  const data = { table, formula: 'y ~ x' };
  expect([...readTrainingData(data, { weights: 'w', naAction: 'omit' }, needs).weights]).toEqual([2, 5]);
  expect([...readTrainingData(data, { weights: [7, 8, 9], subset: [2, 0] }, needs).weights]).toEqual([9, 7]);
});

it.each([
  [{ rows }, {}, /takes its data as/],
  [{ rows, labels: [1, 2, 3], targets: [1, 2, 3] }, {}, /takes its data as/],
  [{ rows, targets: [1, 2] }, {}, /length 2, but there are 3 rows/],
  [{ rows, targets: ['a', 'b', 'c'] }, {}, /targets\[0\]/],
  [{ rows, labels: ['a', null, 'c'] }, {}, /labels\[1\] is null/],
  [{ rows, labels: ['a', 'b', 'c'], levels: ['a', 'b'] }, {}, /labels\[2\] is "c"/],
  [{ rows, targets: [1, 2, 3], weights: [1, 1, 1] }, {}, /second argument/],
  [{ rows, targets: [1, 2, 3] }, { weights: [1, -1, 1] }, /weights\[1\]/],
  [{ rows, targets: [1, 2, 3] }, { weights: [0, 0, 0] }, /All weights are 0/],
  [{ rows, targets: [1, 2, 3] }, { subset: [0] }, /only to data given as/],
  [{ table, formula: '~ x' }, {}, /no response/],
  [{ table, formula: 'y ~ offset(x)' }, {}, /fitThing cannot use an offset/],
])('names a mistake in the data: case %#', (data, options, message) => {
  expect(() => readTrainingData(data, options, needs)).toThrow(message);
});

it('wraps a function of numbers as a model of tables that saves and opens', () => {
  const { inputs, warnings } = readTrainingData({ table, formula: 'y ~ I(x/4)' }, {}, needs);
  const text = JSON.stringify({
    ...modelHeader('thing', 1),
    ...savePredictor({ inputs, warnings, levels: [false, true] }),
  });
  const model = createPredictor(openPredictor(openModelFile(text, 'thing', 1)), (x) => x);
  const fresh = { x: [3, null, 2] };
  expect(model.probabilities(fresh)).toEqual([[0.25, 0.75], null, [0.5, 0.5]]);
  expect(model.classes(fresh)).toEqual([true, null, false]);
  expect(model.predict([])).toEqual([]);
  expect(() => model.predict(rows)).toThrow(/needs a table/);
});

it('finds one component in collinear and constant columns', () => {
  const x = toMatrix([1, 2, 3].map((v) => [-v, 0.1, 2 * v]));
  const components = principalComponents(x);
  expectClose(components, { keptColumns: [0, 2], variances: [2, 0], rank: 1 }, 1e-12);
  expectClose(
    toRows(project(components, x)),
    [1, 0, -1].map((v) => [Math.SQRT2 * v, 0]),
    1e-12,
  );
});
