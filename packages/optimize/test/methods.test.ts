import { expectClose } from '@mlrank/fixtures';
import { createRandom } from '@mlrank/linalg';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { checkGradient, conjgrad, graddesc, minimize, minimizeWithHistory, quasinew, scg } from '../src/index.js';
import { casesOf, normalRows, objectiveOf, quadratic, rosenbrock } from './cases.js';

const factories = { graddesc, scg, conjgrad, quasinew };
const tight = { maxIter: 2000, tolX: 1e-10, tolF: 1e-14 };

it.each(casesOf('optimisers'))('matches Netlab on $name', ({ op, input, expected, tol }) => {
  const objective = objectiveOf(input.objective);
  const result =
    op === 'gradchek'
      ? checkGradient(objective, input.x0)
      : minimizeWithHistory(objective, input.x0, factories[op](input.options));
  expectClose(result, expected, tol);
});

describe.each([
  ['graddesc with a line search', (options) => graddesc({ ...options, lineSearch: true })],
  ['scg', scg],
  ['conjgrad', conjgrad],
  ['quasinew', quasinew],
])('%s', (_, create) => {
  it('solves random positive definite systems without ever going uphill', () => {
    fc.assert(
      fc.property(fc.nat(), fc.integer({ min: 1, max: 6 }), (seed, size) => {
        const random = createRandom(seed);
        const root = normalRows(random, size, size);
        const inner = (a, b) => a.reduce((sum, value, i) => sum + value * b[i], 0);
        const A = root.map((a, i) => root.map((b, j) => inner(a, b) + (i === j ? 1 : 0)));
        const [solution, start] = normalRows(random, 2, size);
        const objective = quadratic(
          A,
          A.map((row) => inner(row, solution)),
        );
        const { x, value, values, status } = minimizeWithHistory(objective, start, create(tight));
        expect(status).toBe('converged');
        expectClose(x, solution, 1e-5);
        expect(value).toBe(objective(x));
        expect(values).toEqual(values.toSorted((a, b) => b - a));
      }),
      { numRuns: 25 },
    );
  });

  it('backs away from where the function is NaN', () => {
    const barrier = ([x], gradient) => {
      gradient?.set([100 - 1 / x]);
      return 100 * x - Math.log(x);
    };
    expectClose(minimize(barrier, [0.5], create(tight)).x, [0.01], 1e-7);
  });

  it('stops at once where the gradient is 0', () => {
    expect(minimize(rosenbrock, [1, 1], create())).toMatchObject({ iterations: 0, status: 'converged', value: 0 });
  });

  it('reports the iteration limit, and serves a second run alike', () => {
    const minimizer = create({ maxIter: 4 });
    const first = minimize(rosenbrock, [-1, 2], minimizer);
    expect(first).toMatchObject({ iterations: 4, status: 'iteration-limit', value: rosenbrock(first.x) });
    expect(minimize(rosenbrock, [-1, 2], minimizer)).toEqual(first);
  });

  it('refuses a function that gives no gradient', () => {
    expect(() => minimize(([x]) => x * x, [3], create())).toThrow(/gradient\[0\] is NaN/);
  });
});

it('counts the values and gradients that were asked for', () => {
  expect(minimize(rosenbrock, [-1, 1], graddesc({ maxIter: 5, learningRate: 1e-3 }))).toMatchObject({
    valueCount: 6,
    gradientCount: 6,
  });
  // Two successes, each with a probe, a trial and a new gradient.
  const bowl = objectiveOf(casesOf('optimisers', 'scg')[0].input.objective);
  expect(minimize(bowl, [1, 1, 1, 1], scg({ maxIter: 2 }))).toMatchObject({ valueCount: 3, gradientCount: 5 });
});

it.each([1e-7, 0.3, 1e5])('finds a line minimum at distance %d', (distance) => {
  const valley = ([x], gradient) => {
    gradient?.set([(2 * (x / distance - 1)) / distance + (4 * (x / distance - 1) ** 3) / distance]);
    return (x / distance - 1) ** 2 + (x / distance - 1) ** 4;
  };
  const { x, valueCount } = minimize(valley, [0], graddesc({ lineSearch: true, maxIter: 1 }));
  expect(Math.abs(x[0] / distance - 1)).toBeLessThan(1e-4);
  expect(valueCount).toBeLessThan(45);
});

it('shows which element of a gradient is wrong', () => {
  const slipped = ([x, y], gradient) => {
    gradient?.set([2 * x, y]);
    return x * x + y * y;
  };
  expectClose(checkGradient(slipped, [1, 3]).delta, [0, -3], 1e-8);
});

it.each([
  [() => minimize(rosenbrock, [-1, 2], graddesc({ learningRate: 1 })), /diverged.*Lower learningRate/],
  [() => minimize(quadratic([[0]], [1]), [0], conjgrad()), /no minimum/],
  [() => checkGradient(([x]) => Math.log(x), [0]), /not finite around x\[0\]/],
  [() => scg({ maxiter: 5 }), /Did you mean maxIter/],
  [() => quasinew({ tolX: -1 }), /tolX must be/],
  [() => graddesc({ momentum: 1 }), /momentum must be .* below 1/],
  [() => graddesc({ lineSearch: true, learningRate: 0.1 }), /with lineSearch has no option "learningRate"/],
])('names the cause of failure %#', (run, message) => {
  expect(run).toThrow(message);
});
