import type { DenseMatrix } from './matrix.js';

/** Householder reflections on the lower triangle. Returns the diagonal, and the elements just below it. */
function tridiagonalize({ rows: size, data }: DenseMatrix, scale: number): [Float64Array, Float64Array] {
  const a = data.map((value) => value / scale);
  const below = new Float64Array(size);
  const p = new Float64Array(size);
  for (let i = size - 1; i > 0; i--) {
    const u = a.subarray(i * size, i * size + i);
    const squares = u.reduce((sum, value) => sum + value * value, 0);
    if (squares < 1e-280) continue;
    below[i - 1] = u[i - 1] > 0 ? -Math.sqrt(squares) : Math.sqrt(squares);
    const half = squares - u[i - 1] * below[i - 1];
    u[i - 1] -= below[i - 1];
    // A ← A − u·pᵀ − p·uᵀ, with p = A·u/h − (uᵀA·u / 2h²)·u.
    let energy = 0;
    for (let j = 0; j < i; j++) {
      const [row, uj] = [j * size, u[j]];
      let sum = a[row + j] * uj;
      for (let k = 0; k < j; k++) {
        sum += a[row + k] * u[k];
        p[k] += a[row + k] * uj;
      }
      p[j] = sum;
    }
    for (let j = 0; j < i; j++) energy += p[j] * u[j];
    for (let j = 0; j < i; j++) p[j] = (p[j] - (energy / (2 * half)) * u[j]) / half;
    for (let j = 0; j < i; j++) {
      const [row, uj, pj] = [j * size, u[j], p[j]];
      for (let k = 0; k <= j; k++) a[row + k] -= uj * p[k] + pj * u[k];
    }
  }
  return [Float64Array.from({ length: size }, (_, i) => a[i * size + i]), below];
}

/** One implicit QR step with Wilkinson's shift, on rows `first` to `last` of a tridiagonal matrix. */
function chaseBulge(diagonal: Float64Array, below: Float64Array, first: number, last: number): void {
  const gap = (diagonal[last - 1] - diagonal[last]) / 2;
  const corner = below[last - 1];
  const shift = diagonal[last] - (corner * corner) / (gap + (gap < 0 ? -1 : 1) * Math.hypot(gap, corner));
  let [x, bulge] = [diagonal[first] - shift, below[first]];
  for (let k = first; k < last; k++) {
    const length = Math.sqrt(x * x + bulge * bulge);
    const [c, s] = length === 0 ? [1, 0] : [x / length, bulge / length];
    if (k > first) below[k - 1] = length;
    const [upper, lower, between] = [diagonal[k], diagonal[k + 1], below[k]];
    diagonal[k] = c * c * upper + 2 * c * s * between + s * s * lower;
    diagonal[k + 1] = upper + lower - diagonal[k];
    x = below[k] = c * s * (lower - upper) + (c * c - s * s) * between;
    bulge = s * below[k + 1];
    below[k + 1] *= c;
  }
}

/** The eigenvalues of a symmetric matrix, largest first. ml-matrix always finds the vectors too, which is most of its work. */
export function symmetricEigenvalues(matrix: DenseMatrix): Float64Array {
  const scale = matrix.data.reduce((largest, value) => Math.max(largest, Math.abs(value)), 0) || 1;
  if (!matrix.data.every(Number.isFinite)) throw new RangeError('A matrix to be decomposed holds NaN or Infinity.');
  const [diagonal, below] = tridiagonalize(matrix, scale);
  const isSplit = (k: number): boolean =>
    Math.abs(below[k]) <= Number.EPSILON * (1 + Math.abs(diagonal[k]) + Math.abs(diagonal[k + 1]));
  for (let last = matrix.rows - 1; last > 0; ) {
    let first = last;
    while (first > 0 && !isSplit(first - 1)) first--;
    if (first === last) last--;
    else chaseBulge(diagonal, below, first, last);
  }
  return diagonal
    .map((value) => value * scale)
    .sort()
    .reverse();
}
