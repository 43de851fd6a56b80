import { createRandom, dot, multiply, toRowSource, zeros } from '@mlrank/linalg';
import { auc } from '@mlrank/loss-auc';
import { map } from '@mlrank/loss-map';
import { mrr } from '@mlrank/loss-mrr';
import { ndcg } from '@mlrank/loss-ndcg';
import { defineLoss } from '@mlrank/plugin';
import { fromLabels, fromLists } from '@mlrank/relevance';
import { robust } from '@mlrank/robust';
import { describe, expect, it, vi } from 'vitest';
import { flatten, viewAs } from '../src/factor.js';
import { evaluateFactor } from '../src/factored/objective.js';
import { Fit } from '../src/fit.js';
import { ChunkWorker, localRunner, runTask, solve } from '../src/index.js';
import { createPenalty } from '../src/penalty.js';
import { packLoss, unpackLoss } from '../src/threads/portable-loss.js';

const random = createRandom(5);
const randomMatrix = (rows, columns) => ({
  rows,
  columns,
  data: zeros(rows, columns).data.map(() => 0.4 * random.normal()),
});
const classes = (count) => ({ count, labels: Array.from({ length: count }, (_, i) => i % 3) });
const some = (query, ...steps) => steps.map((step) => (query + step) % 41);
const everyQuery = Array.from({ length: 41 }, (_, query) => query);

const RELEVANCES = {
  labels: fromLabels(classes(41)),
  'separate queries': fromLabels(classes(30), classes(11)),
  'short lists': fromLists(
    {
      relevant: everyQuery.map((query) => some(query, 1, 5)),
      irrelevant: everyQuery.map((query) => some(query, 2, 9, 20)),
    },
    { queries: 41, items: 41, leaveOneOut: true },
  ),
};

const FORMS = {
  'full rank': { shapes: [[7, 7]] },
  'low rank': { shapes: [[2, 7]], regularizer: robust(2, { name: 'both', trace: 1, frobenius: 3 }) },
  blocks: {
    shapes: [
      [1, 3],
      [2, 4],
    ],
  },
  diagonal: {
    shapes: [
      [1, 3],
      [1, 4],
    ],
    diagonal: true,
    regularizer: robust(2, { name: 'squares', frobenius: 1 }),
  },
  cosine: { shapes: [[3, 7]], cosine: true },
  'diagonal cosine': { shapes: [[1, 7]], diagonal: true, cosine: true },
};

function problemOf(features, relevance, changes = {}) {
  const plain = {
    loss: map,
    k: 3,
    C: 10,
    regularizer: { name: 'trace', trace: 1 },
    diagonal: false,
    dimensions: Infinity,
  };
  return {
    features: toRowSource(features),
    widths: [features.columns],
    relevance,
    cosine: false,
    temperature: 4,
    ...plain,
    ...changes,
  };
}

function open(relevance, { shapes, ...form }) {
  const features = randomMatrix(41, 7);
  const problem = problemOf(features, relevance, { widths: shapes.map(([, width]) => width), ...form });
  const passes = new Fit(problem, { seed: 0, runner: localRunner(1) }).openPasses({ features, relevance });
  const draw = () => ({ diagonal: problem.diagonal, blocks: shapes.map((shape) => randomMatrix(...shape)) });
  return { problem, passes, penalty: createPenalty(problem.regularizer), draw };
}

describe.each(Object.entries(RELEVANCES))('a pass over %s', (_, relevance) => {
  it.each(Object.entries(FORMS))('has the gradient that finite differences give: %s', (_, form) => {
    const parts = open(relevance, form);
    const factor = parts.draw();
    const x = flatten(factor);
    const gradient = new Float64Array(x.length);
    runTask(evaluateFactor(parts, factor, gradient));
    const at = (index, step) =>
      runTask(evaluateFactor(parts, viewAs(factor, x.with(index, x[index] + step)))).objective;
    for (const index of x.keys()) expect(gradient[index]).toBeCloseTo((at(index, 1e-8) - at(index, -1e-8)) / 2e-8, 3);
  });

  it('gives a plane that touches ξ at its W and lies under it elsewhere', () => {
    const { passes, draw } = open(relevance, FORMS['full rank']);
    const here = draw();
    const { xi, offset, blocks } = runTask(passes.run(here, 'plane'));
    const planeAt = ({ blocks: [L] }) => offset - dot(blocks[0].data, multiply(L, L, { transposeA: true }).data);
    expect(planeAt(here)).toBeCloseTo(xi, 12);
    for (const there of Array.from({ length: 20 }, draw))
      expect(planeAt(there)).toBeLessThanOrEqual(runTask(passes.run(there, 'value')).xi);
  });
});

describe('threads', () => {
  it('share the chunks of a pass, and give the same sums', async () => {
    const data = {
      features: randomMatrix(900, 5),
      relevance: fromLabels(classes(900)),
      k: 3,
      temperature: null,
      sparse: false,
      singlePrecision: false,
    };
    const request = {
      factor: randomMatrix(2, 5),
      diagonal: false,
      output: 'gradient',
      queries: Int32Array.from({ length: 900 }, (_, i) => i),
      chunks: 16,
    };
    const [alone, shared] = [1, 2].map((threads) => localRunner(threads)(data, map));
    const expected = runTask(alone.run(request));
    const ownChunks = vi.spyOn(ChunkWorker.prototype, 'compute');
    // The helper joins in once it has started.
    await vi.waitFor(
      () => {
        ownChunks.mockClear();
        const sums = runTask(shared.run(request));
        expect(ownChunks.mock.calls.length).toBeLessThan(16);
        expect(sums).toEqual(expected);
      },
      { timeout: 60_000 },
    );
    ownChunks.mockRestore();
    for (const runner of [alone, shared]) runner.close();
  });

  it('can be sent a loss whose functions stand alone, and no other', () => {
    const method = defineLoss({
      name: 'method',
      gain(i, rank) {
        return i / rank;
      },
    });
    for (const loss of [auc, map, mrr, ndcg, method]) expect(unpackLoss(packLoss(loss, 3), 3).name).toBe(loss.name);
    const weight = 2;
    expect(() =>
      unpackLoss(packLoss(defineLoss({ name: 'closure', gain: (i, rank) => (weight * i) / rank }), 3), 3),
    ).toThrow(/weight/);
  });
});

it('takes no new kernel memory after the first fit', () => {
  const fit = () =>
    runTask(
      solve(problemOf(randomMatrix(41, 7), RELEVANCES.labels), {
        method: 'factored',
        epsilon: 0.01,
        maxPasses: 3,
        seed: 0,
        runner: localRunner(1),
      }),
    );
  fit();
  const spies = [vi.spyOn(WebAssembly, 'Instance'), vi.spyOn(WebAssembly.Memory.prototype, 'grow')];
  for (let count = 0; count < 100; count++) fit();
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
});
