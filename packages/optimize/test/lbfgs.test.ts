import { expect, it } from 'vitest';
import { lbfgs, minimize } from '../src/index.js';

const withGradient = (value, slopes) => (x, gradient) => {
  gradient?.set(slopes(x));
  return value(x);
};
const bowl = withGradient(
  ([a, b]) => a * a + 1e4 * b * b,
  ([a, b]) => [2 * a, 2e4 * b],
);

it("finds the minimum of Rosenbrock's function", () => {
  const valley = withGradient(
    ([a, b]) => 100 * (b - a * a) ** 2 + (1 - a) ** 2,
    ([a, b]) => [-400 * a * (b - a * a) - 2 * (1 - a), 200 * (b - a * a)],
  );
  const { x, status } = minimize(valley, [-1.2, 1], lbfgs({ tolF: 1e-14 }));
  expect([...x, status]).toEqual([expect.closeTo(1, 5), expect.closeTo(1, 5), 'converged']);
});

it('follows a kink to its lowest point', () => {
  const crease = withGradient(
    ([a, b]) => 5 * Math.abs(a - b) + (a - 2) ** 2,
    ([a, b]) => [5 * Math.sign(a - b) + 2 * (a - 2), -5 * Math.sign(a - b)],
  );
  expect(minimize(crease, [-3, 0.7], lbfgs({ tolF: 0 })).value).toBeLessThan(1e-6);
});

it('needs two iterations on a quadratic when given its inverse Hessian', () => {
  const precondition = ([a, b]) => Float64Array.of(a, b / 1e4);
  expect(minimize(bowl, [3, 2], lbfgs({ precondition, maxIter: 2 })).value).toBeLessThan(1e-20);
});

it('starts with the curvature that an earlier run learned', () => {
  const steps = [];
  minimize(bowl, [3, 2], lbfgs({ steps }));
  const [fresh, informed] = [undefined, steps].map(
    (given) => minimize(bowl, [-5, 1], lbfgs({ steps: given, maxIter: 1 })).value,
  );
  expect(informed).toBeLessThan(fresh / 100);
});
