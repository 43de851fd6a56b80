export { cholesky, choleskyInverse, choleskySolve, invertLower, solveLower } from './cholesky.js';
export { columnDots, columnMeans, scaleColumns, shiftColumns } from './columns.js';
export { symmetricEigen, toMlMatrix } from './eigen.js';
export { expInPlace } from './exp.js';
export { symmetricEigenvalues } from './fast-eigen.js';
export { type MatrixLike, type RowSource, toMatrix, toRowSource } from './input.js';
export {
  type DenseMatrix,
  getBlock,
  identity,
  rowOf,
  rowRange,
  selectColumns,
  selectRows,
  setBlock,
  toRows,
  transpose,
  zeros,
} from './matrix.js';
export { type MultiplyOptions, multiply } from './multiply.js';
export { createRandom, type Random } from './random.js';
export { blockDiagonal, stackColumns, stackRows } from './stack.js';
export { unitRows } from './unit-rows.js';
export { addScaled, dot, indexRange, scaleInPlace } from './vector.js';
export { toVector } from './vector-input.js';
