import {
  columnMeans,
  createRandom,
  type DenseMatrix,
  dot,
  multiply,
  rowOf,
  rowRange,
  scaleInPlace,
  shiftColumns,
  symmetricEigen,
  zeros,
} from '@mlrank/linalg';

const SUBSPACE = 12;
const ITERATIONS = 30;
// An eigenvalue below this share of the largest is rounding.
const NEGLIGIBLE = 1e-13;

/** Orthonormal rows that span those of `vectors`: Λ^(−1/2)·V·B, where B·Bᵀ = VᵀΛV. */
function orthonormalRows(vectors: DenseMatrix): DenseMatrix {
  const { values, vectors: rotation } = symmetricEigen(multiply(vectors, vectors, { transposeB: true }));
  const rank = values.filter((value) => value > NEGLIGIBLE * values[0]).length;
  const basis = multiply(rowRange(rotation, 0, rank), vectors);
  for (let i = 0; i < rank; i++) scaleInPlace(rowOf(basis, i), 1 / Math.sqrt(values[i]));
  return basis;
}

/**
 * Each row's place along the two directions of most variance, and their shares of the variance. Subspace
 * iteration finds them in O(rows · columns). A direction that does not exist gives zeros. `points` is overwritten.
 */
export function principalCoordinates(points: DenseMatrix): { axes: Float64Array[]; shares: [number, number] } {
  // Starting from a row makes equal rows exactly zero, which subtracting their mean would not.
  shiftColumns(points, rowOf(points, 0).slice());
  shiftColumns(points, columnMeans(points));
  const axes = [new Float64Array(points.rows), new Float64Array(points.rows)];
  const shares: [number, number] = [0, 0];
  const norm = Math.sqrt(dot(points.data, points.data));
  if (norm === 0) return { axes, shares };
  scaleInPlace(points.data, 1 / norm);

  const random = createRandom(0);
  let basis = zeros(Math.min(SUBSPACE, points.columns), points.columns);
  for (let at = 0; at < basis.data.length; at++) basis.data[at] = random.normal();
  const placesIn = (rows: DenseMatrix): DenseMatrix => multiply(rows, points, { transposeB: true });
  for (let step = 0; step < ITERATIONS; step++) basis = orthonormalRows(multiply(placesIn(basis), points));

  const places = placesIn(basis);
  const { values, vectors } = symmetricEigen(multiply(places, places, { transposeB: true }));
  const rotated = multiply(vectors, places);
  for (let axis = 0; axis < Math.min(2, basis.rows); axis++) {
    axes[axis] = rowOf(rotated, axis).map((place) => place * norm);
    shares[axis] = values[axis];
  }
  return { axes, shares };
}
