// Helpers for the tests that run Netlab's reference cases, here and in mlp, glm, gp and mcmc.
import { expectClose, readReference } from '@mlrank/fixtures';
import { createMlp } from '@mlrank/mlp';
import { checkGradient } from '@mlrank/optimize';

/** The cases of one system with any of the given operations. */
export function casesOf(system, ...operations) {
  const { cases } = readReference(`models/${system}`);
  const chosen = cases.filter(({ op }) => operations.length === 0 || operations.includes(op));
  if (chosen.length === 0) throw new Error(`${system} has no cases of ${operations}.`);
  return chosen;
}

export function expectRightGradient(objective, x) {
  const { gradient, delta } = checkGradient(objective, x);
  const differences = gradient.map((slope, i) => slope - delta[i]);
  expectClose(gradient, differences, 1e-6, 'gradient');
}

/** Compares a network's gradient with differences of its error, and its Hessian with differences of its gradient. */
export function expectRightDerivatives(model, data) {
  const { weights } = model;
  expectRightGradient(model.objective(data), weights);
  const step = 1e-5;
  const differences = weights.map((weight, i) => {
    const [up, down] = [step, -step].map((shift) => model.withWeights(weights.with(i, weight + shift)).gradient(data));
    return up.map((slope, j) => (slope - down[j]) / (2 * step));
  });
  expectClose(model.hessian(data), differences, 1e-6, 'hessian');
}

/** Everything that an `evaluate` case of mlp or glm may ask of a network. */
export function evaluateNetwork(model, rows, targets) {
  const data = { rows, targets };
  const measures = ['error', 'dataError', 'gradient', 'hessian', 'dataHessian'].map((name) => [
    name,
    model[name](data),
  ]);
  return { ...model.unpack(), ...model.forward(rows), ...Object.fromEntries(measures) };
}

export function normalRows(random, rows, columns) {
  return Array.from({ length: rows }, () => Array.from({ length: columns }, random.normal));
}

/** Normal inputs, with targets that suit the output type. */
export function randomData(random, { nin, nout, output }) {
  const targets = normalRows(random, 7, nout).map((row) => {
    const positive = row.map(Math.exp);
    const total = positive.reduce((sum, value) => sum + value);
    return output === 'linear' ? row : positive.map((value) => value / (output === 'softmax' ? total : 1 + value));
  });
  return { rows: normalRows(random, 7, nin), targets };
}

export function rosenbrock([x, y], gradient) {
  gradient?.set([-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)]);
  return 100 * (y - x * x) ** 2 + (1 - x) ** 2;
}

/** ½xᵀAx − bᵀx */
export function quadratic(A, b) {
  return (x, gradient) => {
    const product = A.map((row) => row.reduce((sum, value, j) => sum + value * x[j], 0));
    gradient?.set(product.map((value, i) => value - b[i]));
    return product.reduce((sum, value, i) => sum + (value / 2 - b[i]) * x[i], 0);
  };
}

export function objectiveOf({ type, A, b, x, t, ...network }) {
  if (type === 'mlp') return createMlp(network).objective({ rows: x, targets: t });
  return type === 'quadratic' ? quadratic(A, b) : rosenbrock;
}
