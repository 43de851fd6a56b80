import { CholeskyDecomposition, inverse, Matrix } from 'ml-matrix';
import { expect, it } from 'vitest';
import {
  cholesky,
  createRandom,
  invertLower,
  symmetricEigen,
  symmetricEigenvalues,
  toMatrix,
  toMlMatrix,
  toRows,
} from '../src/index.js';
import { fastEigen } from '../src/kernels.js';

it('reads arrays, typed arrays, flat data and ml-matrix alike', () => {
  const rows = [
    [1, 2, 3],
    [4, 5, 6],
  ];
  const flat = { rows: 2, columns: 3, data: Float32Array.from(rows.flat()) };
  for (const input of [rows, rows.map((row) => Float32Array.from(row)), flat, new Matrix(rows)]) {
    expect(toRows(toMatrix(input))).toEqual(rows);
  }
});

it.each([
  [[[1], [Number.NaN]], /rows\[1\]\[0\] is NaN/],
  [[[1], ['2']], /rows\[1\]\[0\] is "2"/],
  [[[1], [2, 3]], /rows\[1\] has 2 values, but rows\[0\] has 1/],
  [[1, 2], /one list for each row/],
  [{ rows: 2, columns: 2, data: new Float64Array(3) }, /2 × 2, but holds 3/],
  [undefined, /must be a list of rows/],
])('names the fault in %j', (input, message) => {
  expect(() => toMatrix(input)).toThrow(message);
});

it.each([1, 7, 49, 131])('factors and inverts as ml-matrix does at size %i', (size) => {
  const root = Matrix.rand(size, size, { random: createRandom(size).normal });
  const matrix = root.mmul(root.transpose()).add(Matrix.eye(size));
  const expected = new CholeskyDecomposition(matrix).lowerTriangularMatrix;
  const lower = cholesky(toMatrix(matrix));
  expect(toMlMatrix(lower).sub(expected).norm()).toBeLessThan(1e-10);
  expect(toMlMatrix(invertLower(lower)).sub(inverse(expected)).norm()).toBeLessThan(1e-10);
  expect(cholesky(toMatrix(matrix.set(size - 1, size - 1, -1)))).toBeUndefined();
});

it('lists eigenvalues largest first, with vectors as rows', () => {
  const { values, vectors } = symmetricEigen(toMatrix(Matrix.diag([1, 5, 3])));
  expect([...values]).toEqual([5, 3, 1]);
  expect([...vectors.data].map(Math.abs)).toEqual([0, 1, 0, 0, 0, 1, 1, 0, 0]);
});

it('draws standard normals, and continues from a saved state', () => {
  const random = createRandom(4);
  const draws = Array.from({ length: 20000 }, random.normal);
  expect(draws.reduce((sum, x) => sum + x) / draws.length).toBeCloseTo(0, 1);
  expect(draws.reduce((sum, x) => sum + x * x, 0) / draws.length).toBeCloseTo(1, 1);
  expect(createRandom(random.state()).normal()).toBe(random.normal());
});

it.each([1, 2, 9, 60])('decomposes as ml-matrix does at size %i', (size) => {
  const root = Matrix.rand(size, size, { random: createRandom(size).normal });
  const thin = root.subMatrix(0, size - 1, 0, size >> 2);
  for (const matrix of [
    Matrix.add(root, root.transpose()),
    thin.mmul(thin.transpose()),
    Matrix.eye(size),
    Matrix.zeros(size, size),
  ]) {
    const expected = symmetricEigen(toMatrix(matrix)).values;
    expect([...symmetricEigenvalues(toMatrix(matrix))]).toEqual(
      [...expected].map((value) => expect.closeTo(value, 10)),
    );
    const { values, vectors } = fastEigen(toMatrix(matrix));
    const V = toMlMatrix(vectors);
    expect(values).toEqual(symmetricEigenvalues(toMatrix(matrix)));
    expect(V.mmul(V.transpose()).sub(Matrix.eye(size)).norm()).toBeLessThan(1e-12);
    expect(
      V.transpose()
        .mmul(Matrix.diag([...values]))
        .mmul(V)
        .sub(matrix)
        .norm(),
    ).toBeLessThan(1e-10);
  }
});

it('decomposes matrices of any scale, grading or pattern of zeros', () => {
  const random = createRandom(0);
  for (let trial = 0; trial < 300; trial++) {
    const size = 1 + random.integer(12);
    const units = Array.from({ length: size }, () => 10 ** (-random.integer(1 + (trial % 3) * 80) + 100 * (trial % 2)));
    const half = Matrix.rand(size, size, { random: () => random.integer(3) * random.integer(2) });
    const matrix = Matrix.add(half, half.transpose()).mulRowVector(units).mulColumnVector(units);
    const { values, vectors } = fastEigen(toMatrix(matrix));
    const V = toMlMatrix(vectors);
    const error = V.transpose()
      .mmul(Matrix.diag([...values]))
      .mmul(V)
      .sub(matrix);
    expect(error.abs().max()).toBeLessThanOrEqual(1e-13 * matrix.max());
  }
  expect(symmetricEigenvalues(toMatrix([]))).toHaveLength(0);
  expect(() => fastEigen({ rows: 1, columns: 1, data: Float64Array.of(Number.NaN) })).toThrow('NaN');
});
