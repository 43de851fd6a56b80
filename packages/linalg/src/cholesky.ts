import { backend } from './backend/choice.js';
import { type DenseMatrix, identity, rowOf } from './matrix.js';
import { PANEL, Panels, solveRows, spans } from './simd/panels.js';
import { Workspace } from './simd/workspace.js';
import { addScaled, dot } from './vector.js';

/** The lower triangular L with L·Lᵀ = matrix, or undefined if it is not positive definite. Reads the lower half. */
export function cholesky(matrix: DenseMatrix): DenseMatrix | undefined {
  return backend().cholesky(matrix);
}

function checkSize(lower: DenseMatrix, length: number): void {
  if (length === lower.rows) return;
  throw new RangeError(`A ${lower.rows} × ${lower.columns} matrix cannot be solved for ${length} numbers.`);
}

/** L⁻¹·b for each row b of `rows`, as rows. */
export function solveLower(lower: DenseMatrix, rows: DenseMatrix): DenseMatrix {
  checkSize(lower, rows.columns);
  return solveRows(lower, rows, false);
}

/** The inverse of a lower triangular matrix. */
export function invertLower(lower: DenseMatrix): DenseMatrix {
  return backend().invertLower(lower);
}

/** (L·Lᵀ)⁻¹·vector */
export function choleskySolve(lower: DenseMatrix, vector: Float64Array): Float64Array {
  checkSize(lower, vector.length);
  const x = vector.slice();
  for (let i = 0; i < x.length; i++) {
    const row = rowOf(lower, i);
    x[i] = (x[i] - dot(x.subarray(0, i), row)) / row[i];
  }
  for (let i = x.length - 1; i >= 0; i--) {
    const row = rowOf(lower, i);
    x[i] /= row[i];
    addScaled(x.subarray(0, i), -x[i], row);
  }
  return x;
}

/** (L·Lᵀ)⁻¹ = U·Uᵀ, where U = L⁻ᵀ is upper triangular. */
export function choleskyInverse(lower: DenseMatrix): DenseMatrix {
  const size = lower.rows;
  const result = solveRows(lower, identity(size), true);
  const { data } = result;
  Workspace.use((workspace) => {
    const panels = new Panels(workspace, result);
    const { sums } = panels;
    for (const [left, right] of spans(0, size, PANEL)) {
      panels.multiply([0, right], [left, right], [left, size]);
      for (let i = 0, at = 0; i < right; i++) {
        for (let j = left; j < right; j++, at++) data[i * size + j] = data[j * size + i] = sums[at];
      }
    }
  });
  return result;
}
