import {
  addScaled,
  type DenseMatrix,
  dot,
  identity,
  multiply,
  type Random,
  rowOf,
  scaleInPlace,
  symmetricEigen,
} from '@mlrank/linalg';

const MOST_ITERATIONS = 200;
const TOLERANCE = 1e-4;

/** The nearest orthogonal matrix, (W·Wᵀ)^(−½)·W, or undefined if W is nearly singular. */
function orthogonalise(w: DenseMatrix): DenseMatrix | undefined {
  const { values, vectors } = symmetricEigen(multiply(w, w, { transposeB: true }));
  if (!(values[w.rows - 1] > 1e-14 * values[0])) return undefined;
  const rotated = multiply(vectors, w);
  for (let k = 0; k < w.rows; k++) scaleInPlace(rowOf(rotated, k), 1 / Math.sqrt(values[k]));
  return multiply(vectors, rotated, { transposeA: true });
}

/** Each row w becomes E[z·g(w·z)] − E[g′(w·z)]·w, where g = tanh is the slope of log cosh. */
function step(w: DenseMatrix, z: DenseMatrix): DenseMatrix {
  const sources = multiply(w, z, { transposeB: true });
  const g = { ...sources, data: sources.data.map(Math.tanh) };
  const next = multiply(g, z);
  for (let k = 0; k < w.rows; k++) {
    const slopes = z.rows - dot(rowOf(g, k), rowOf(g, k));
    addScaled(rowOf(next, k), -slopes, rowOf(w, k));
  }
  scaleInPlace(next.data, 1 / z.rows);
  return next;
}

/** The rotation, one row for each source, that parallel FastICA finds for white data. */
export function fastIca(z: DenseMatrix, random: Random): { rotation: DenseMatrix; converged: boolean } {
  const size = z.columns;
  const start = { rows: size, columns: size, data: Float64Array.from({ length: size * size }, random.normal) };
  let rotation = orthogonalise(start) ?? identity(size);
  let converged = false;
  for (let iteration = 0; iteration < MOST_ITERATIONS && !converged; iteration++) {
    const next = orthogonalise(step(rotation, z));
    if (!next) break;
    converged = true;
    for (let k = 0; k < size; k++) converged &&= 1 - Math.abs(dot(rowOf(next, k), rowOf(rotation, k))) < TOLERANCE;
    rotation = next;
  }
  // A second pass removes the rounding of the first, on which the regression's exactness depends.
  return { rotation: orthogonalise(rotation) ?? rotation, converged };
}
