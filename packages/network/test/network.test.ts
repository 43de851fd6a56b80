import { createRandom, toMatrix, toRowSource, toRows } from '@mlrank/linalg';
import { runTask } from '@mlrank/linalg/kernels';
import { auc } from '@mlrank/loss-auc';
import { map } from '@mlrank/loss-map';
import { fromLabels } from '@mlrank/relevance';
import { Pass, wholeBatch } from '@mlrank/solver';
import { expect, it, onTestFinished } from 'vitest';
import { ownersOf, writeInputs } from '../src/model/inputs.js';
import { applyNetwork } from '../src/model/network.js';
import { Backpropagation } from '../src/training/backpropagation.js';
import { fitInputs } from '../src/training/fit-inputs.js';
import { gated, initialParameters } from '../src/training/parameters.js';

const random = createRandom(3);
const draw = (rows, columns) => Array.from({ length: rows }, () => Array.from({ length: columns }, random.normal));
const classes = (count) => ({ count, labels: Array.from({ length: count }, (_, at) => at % 3) });
const layout = { inputs: 5, hidden: 6, outputs: 4 };

it.each([
  [map, fromLabels(classes(15))],
  [auc, fromLabels(classes(10), classes(5))],
])('has the gradient that finite differences give, for weights and gates (%#)', (loss, relevance) => {
  const pass = new Pass({ pools: [wholeBatch(relevance)], k: 3, temperature: 2 }, loss, { threads: 1 });
  onTestFinished(() => pass.close());
  const inputs = toMatrix(draw(15, 5).map((row) => [...row, 1]));
  const mask = Float64Array.from({ length: 15 * layout.hidden }, () => (random.uniform() < 0.2 ? 0 : 1.25));
  const parameters = Float64Array.from(initialParameters(layout, random), (value) => value * (0.5 + random.uniform()));
  const backpropagation = new Backpropagation(layout, Float64Array);
  const riskAt = (at, step) =>
    runTask(backpropagation.run(parameters.with(at, parameters[at] + step), inputs, mask, pass));
  riskAt(0, 0);
  const gradient = backpropagation.gradient.slice();
  expect(Math.min(...gradient.slice(-3).map(Math.abs))).toBeGreaterThan(1e-4);
  for (const at of parameters.keys())
    expect(gradient[at]).toBeCloseTo((riskAt(at, 1e-7) - riskAt(at, -1e-7)) / 2e-7, 6);
});

it('computes what its formula says', () => {
  const inputs = { center: [1, 0, 0], scale: [2, 1, 1], knots: [[-1, 0, 2], [], []] };
  const members = [0, 1].map(() => gated(layout, Float64Array.from(initialParameters(layout, random))));
  const row = [1, -3, 0.5];
  const clipped = (z) => z / Math.sqrt(1 + (z / 3) ** 2);
  const x = [0, 1 - 0.75, 0.5 - 0.25, clipped(-3), clipped(0.5), 1];
  const times = (vector, matrix) =>
    toRows(matrix)[0].map((_, j) => vector.reduce((sum, value, i) => sum + value * toRows(matrix)[i][j], 0));
  const expected = members.flatMap(({ first, second }) => {
    const sums = times(x, first);
    const z = times(
      sums.slice(0, 6).map((sum) => Math.max(0, sum)),
      second,
    ).map((value, j) => value + sums[6 + j]);
    return z.map((value) => (3 * value) / Math.hypot(...z) / Math.SQRT2);
  });
  expect([...applyNetwork({ inputs, members, gain: 3 }, toMatrix([row])).data]).toEqual(
    expected.map((value) => expect.closeTo(value, 12)),
  );
});

it('gives inputs that neither units nor a wild cell change much', () => {
  const rows = draw(300, 2);
  const inputsOf = (table) => {
    const layer = fitInputs(toRowSource(table), [], 4);
    const inputs = new Float64Array(ownersOf(layer).length + 1);
    writeInputs(layer, table[0], inputs, 0);
    return [...inputs];
  };
  const plain = inputsOf(rows);
  expect(plain).toHaveLength(11);
  expect(inputsOf(rows.map(([a, b]) => [1e200 * a, 1e-200 * b]))).toEqual(
    plain.map((value) => expect.closeTo(value, 9)),
  );
  expect(inputsOf(rows.with(9, [-1e9, 0]))).toEqual(plain.map((value) => expect.closeTo(value, 1)));
});
