import { expectClose } from '@mlrank/fixtures';
import { createRandom } from '@mlrank/linalg';
import { expect, it } from 'vitest';
import { csvTable, referenceCases } from '../../formula/test/reference.js';
import { fitMultinom } from '../src/index.js';

const exact = { reltol: 1e-15, maxit: 1000, hess: true };

it('stops where nnet does at its defaults, a little short of the optimum', () => {
  const { expected } = Object.fromEntries(referenceCases('multinom-synthetic'))['renewals-defaults'];
  const table = csvTable('renewals.csv');
  const fit = fitMultinom(
    { table, formula: 'lapsed ~ .' },
    { factors: { region: ['west', 'east', 'north'] }, model: true },
  );
  expect([fit.deviance.toFixed(4), fit.AIC.toFixed(4), fit.levels, fit.warnings]).toEqual([
    expected.deviance.toFixed(4),
    expected.AIC.toFixed(4),
    [0, 1],
    [],
  ]);
  expectClose(fit.coefficients, expected.coefficients, 1e-7);
  expect(fit.model).toBe(table);
});

it('gives the log odds ratio of a 2 × 2 table and its standard error, in any units', () => {
  const [a, b, c, d] = [10, 20, 30, 15];
  for (const unit of [1, 1e3]) {
    const fit = fitMultinom(
      {
        rows: [[0], [unit]],
        targets: [
          [a, b],
          [c, d],
        ],
      },
      exact,
    );
    const [slope, error] = [fit.coefficients[0][1] * unit, fit.standardErrors[0][1] * unit];
    expectClose([slope, error], [Math.log(d / c / (b / a)), Math.sqrt(1 / a + 1 / b + 1 / c + 1 / d)], 1e-6);
    expectClose(fit.residuals.flat(), [0, 0, 0, 0], 1e-6);
  }
});

it.each([false, true])('gives the same fit with any summ, offsets included, and censored %s', (censored) => {
  const random = createRandom(1);
  const column = (count) => Array.from({ length: 80 }, () => random.integer(count));
  const table = { a: column(2), b: column(2), x: column(3), o: column(2) };
  table.c = table.a.map((a, i) => Number(a + table.b[i] === 0));
  const data = { table, formula: 'cbind(a, b, c) ~ x + offset(cbind(0, o, -o))' };
  const options = { ...exact, censored, weights: column(4) };
  const { deviance, coefficients, hessian, fitted } = fitMultinom(data, options);
  for (const summ of [1, 2, 3])
    expectClose(fitMultinom(data, { ...options, summ }), { deviance, coefficients, hessian, fitted }, 1e-6);
});

it('warns of separable classes, and still predicts them', () => {
  const data = { rows: [[1], [2], [3], [4]], labels: ['a', 'a', 'b', 'b'] };
  const fit = fitMultinom(data, { hess: true });
  expect(fit.classes(data.rows)).toEqual(data.labels);
  expect(fit.warnings.join()).toMatch(/separable/);
  expect(fit.standardErrors[0].every((error) => error > 10 && error < Infinity)).toBe(true);
  expect(fitMultinom(data, { decay: 0.1 }).warnings).toEqual([]);
});

it('warns when only one level of a factor lacks a class', () => {
  const table = { g: [...'aaaabbbbcccc'], y: [...'nnnnnynyyyny'] };
  expect(fitMultinom({ table, formula: 'y ~ g' }).warnings.join()).toMatch(/separable/);
  expect(fitMultinom({ table, formula: 'y ~ g' }, { subset: 'g != "a"' }).warnings).toEqual([]);
});

it('shares an effect between copies of a column, and warns', () => {
  const table = csvTable('iris.csv');
  const plain = fitMultinom({ table, formula: 'Species ~ Sepal.Width' }, exact);
  const twice = fitMultinom({ table, formula: 'Species ~ Sepal.Width + I(Sepal.Width) + I(0 * Sepal.Width)' }, exact);
  const shared = (rows) => rows.map(([intercept, slope]) => [intercept, slope / 2, slope / 2, 0]);
  expectClose(
    twice,
    {
      deviance: plain.deviance,
      edf: 4,
      coefficients: shared(plain.coefficients),
      standardErrors: shared(plain.standardErrors),
    },
    1e-5,
  );
  expect(twice.warnings.join()).toMatch(/4 columns but rank 2/);
});

it.each([
  ['cbind(a, b) ~ x', /all zeros in row 2/],
  ['cbind(a, x) ~ b', /of 0 or more, but row 3/],
  ['g ~ x + offset(a)', /offset has 1 columns, but there are 3 classes/],
  ['g ~ 0', /nothing to fit/],
])('names the mistake in %s', (formula, message) => {
  const table = { a: [1, 0, 2], b: [1, 0, 0], x: [1, 2, -3], g: ['p', 'q', 'r'] };
  expect(() => fitMultinom({ table, formula })).toThrow(message);
});
