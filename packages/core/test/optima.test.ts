import { readLabelled, readReference } from '@mlrank/fixtures';
import { describe, expect, it } from 'vitest';
import { train } from '../src/index.js';
import {
  dot,
  gram,
  listsFromLabels,
  losses,
  meanHinge,
  rbf,
  scoreByDistance,
  sum,
  traceOf,
  zScored,
} from './support.js';

const cases = readReference('optima').map((reference) => {
  const { data, loss, regularizer, C, lambda, kernels, diagonal } = reference;
  const title = [data, loss, regularizer, `C=${C}`, lambda && 'robust', kernels, diagonal && 'diagonal']
    .filter(Boolean)
    .join(' ');
  return { ...reference, title, training: readLabelled(`${data}-train`) };
});

/** R from the exported W alone. */
function penaltyOf(model, { regularizer, lambda = 0, kernels, training }) {
  const { W } = model;
  if (regularizer === 'frobenius') return sum(W.map((row) => dot(row, row)));
  if (!kernels) return traceOf(W) + lambda * sum(W.map((row) => Math.sqrt(dot(row, row))));
  const rows = zScored(training.rows);
  return sum(
    kernels.flatMap((name, index) => {
      const first = index * rows.length;
      return gram(name === 'rbf' ? rbf : dot, rows).map((row, i) => dot(row, W[first + i].slice(first)));
    }),
  );
}

describe.each([
  ['factored', cases],
  [
    'cutting-plane',
    cases.filter(({ training, lambda, kernels }) => training.featureNames.length <= 34 && !lambda && !kernels),
  ],
])('the %s solver', (solver, chosen) => {
  it.each(chosen)('meets $title, and reports the true objective', (reference) => {
    const { training, C, k, regularizer, lambda, diagonal, kernels, objective } = reference;
    const loss = losses.find(({ name }) => name === reference.loss);
    const model = train(training, {
      loss,
      C,
      k,
      regularizer,
      lambda,
      diagonal,
      kernel: kernels,
      solver,
      shortlist: false,
    });
    const found = model.diagnostics;
    expect(found.objective).toBeLessThanOrEqual(1.005 * objective + 0.001 * C);
    // The reference figures are rounded to five places.
    expect(found.objective).toBeGreaterThanOrEqual((reference.lowerBound ?? 0) - 1e-5);
    expect(found.lowerBound ?? 0).toBeLessThanOrEqual(objective + 1e-5);
    if (solver === 'cutting-plane') expect(found.objective - found.lowerBound).toBeLessThanOrEqual(0.001 * C);

    const xi = meanHinge(loss, k, listsFromLabels(training.labels), scoreByDistance(model.transform(training.rows)));
    expect(found.xi).toBeCloseTo(xi, 9);
    expect(found.objective).toBeCloseTo(penaltyOf(model, reference) + C * xi, 5);
  });
});
