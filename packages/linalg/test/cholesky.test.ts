import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import {
  cholesky,
  choleskyInverse,
  choleskySolve,
  createRandom,
  solveLower,
  toMatrix,
  toMlMatrix,
  toVector,
} from '../src/index.js';

it.each([1, 15, 16, 17, 97, 203])('solves and inverts from the factor as ml-matrix does at size %i', (size) => {
  const random = createRandom(size).normal;
  const root = Matrix.rand(size, size, { random });
  const matrix = root.mmul(root.transpose()).add(Matrix.eye(size));
  const rows = Matrix.rand(101, size, { random });
  const expected = new CholeskyDecomposition(matrix);
  const lower = cholesky(toMatrix(matrix));

  expect(toMlMatrix(choleskyInverse(lower)).sub(inverse(matrix)).norm()).toBeLessThan(1e-10);
  const solved = toMlMatrix(solveLower(lower, toMatrix(rows)));
  expect(solved.mmul(expected.lowerTriangularMatrix.transpose()).sub(rows).norm()).toBeLessThan(1e-10);
  const vector = Matrix.columnVector([...choleskySolve(lower, Float64Array.from(rows.getRow(0)))]);
  expect(vector.sub(expected.solve(rows.getRowVector(0).transpose())).norm()).toBeLessThan(1e-10);
});

it('factors a nearly singular matrix to within rounding', () => {
  const smooth = Matrix.zeros(150, 150).apply(function (i, j) {
    this.set(i, j, Math.exp(-(((i - j) / 50) ** 2)) + (i === j ? 1e-12 : 0));
  });
  const lower = toMlMatrix(cholesky(toMatrix(smooth)));
  expect(lower.mmul(lower.transpose()).sub(smooth).abs().max()).toBeLessThan(1e-14);
});

it('copies a vector, and names a fault in one', () => {
  expect(toVector(Float32Array.of(1, 2), 't')).toEqual(Float64Array.of(1, 2));
  expect(() => toVector([1, '2'], 't')).toThrow(/t\[1\] must be a finite number, but it is "2"/);
  expect(() => toVector(3, 't')).toThrow(/t must be a list/);
  expect(() => toVector([1], 't', { length: 2, each: 'row' })).toThrow(/has 1 values, but needs 2.*each row/);
});
