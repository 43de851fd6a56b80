// Everything here works through a matrix in panels of a few columns. A panel needs one matrix product with the
// columns beside it, which is nearly all the work, and then a short substitution.
import { type DenseMatrix, identity, rowOf, transpose } from './matrix.js';
import { packedLength } from './simd/exports.js';
import { Workspace } from './simd/workspace.js';
import { addScaled, dot } from './vector.js';

const PANEL = 16;
// The leading zeros of a triangular matrix are skipped in bands of this many rows.
const BAND = 96;

/** From the first index up to, but without, the second. */
type Span = readonly [start: number, end: number];

/** A `target` with as many columns as a square `factor`, both in kernel memory. They may be one matrix. */
class Panels {
  readonly target: Float64Array;
  readonly factor: Float64Array;
  readonly sums: Float64Array;
  private readonly packed: Float64Array;
  private readonly size: number;

  constructor(
    private readonly workspace: Workspace,
    target: DenseMatrix,
    factor?: DenseMatrix,
  ) {
    this.size = target.columns;
    const arrays = workspace.reserve({
      target: [Float64Array, target.data.length],
      factor: [Float64Array, factor?.data.length ?? 0],
      sums: [Float64Array, target.rows * PANEL],
      packed: [Float64Array, packedLength(this.size, PANEL)],
    });
    arrays.target.set(target.data);
    if (factor) arrays.factor.set(factor.data);
    this.target = arrays.target;
    this.factor = factor ? arrays.factor : arrays.target;
    this.sums = arrays.sums;
    this.packed = arrays.packed;
  }

  /** sums = target[rows, depth] · factor[panel, depth]ᵀ */
  multiply([top, bottom]: Span, [left, right]: Span, [from, to]: Span): void {
    const { size, sums, packed } = this;
    const { pack64, product64 } = this.workspace.kernels;
    const address = (matrix: Float64Array, row: number): number => matrix.byteOffset + 8 * (row * size + from);
    const [height, width, depth] = [bottom - top, right - left, Math.max(0, to - from)];
    pack64(address(this.factor, left), depth, width, 1, size, packed.byteOffset);
    product64(address(this.target, top), size, 1, packed.byteOffset, height, width, depth, sums.byteOffset, false);
  }

  /** Solves target[rows, panel] against the factor's diagonal block. Columns before `skip` must be 0. */
  substitute(rows: Span, panel: Span, skip = 0): void {
    this.multiply(rows, panel, [skip, panel[0]]);
    const { target, factor, sums, size } = this;
    const [left, right] = panel;
    const width = right - left;
    const corner = rows[0] * size + left;
    const last = rows[1] - rows[0] - 1;
    for (let j = 0; j < width; j++) {
      const pivotRow = (left + j) * size + left;
      const reciprocal = 1 / factor[pivotRow + j];
      // Four rows share each load from the factor. Rows past the end repeat the last one.
      for (let i = 0; i <= last; i += 4) {
        const i1 = Math.min(i + 1, last);
        const i2 = Math.min(i + 2, last);
        const i3 = Math.min(i + 3, last);
        const at0 = corner + i * size;
        const at1 = corner + i1 * size;
        const at2 = corner + i2 * size;
        const at3 = corner + i3 * size;
        let rest0 = target[at0 + j] - sums[i * width + j];
        let rest1 = target[at1 + j] - sums[i1 * width + j];
        let rest2 = target[at2 + j] - sums[i2 * width + j];
        let rest3 = target[at3 + j] - sums[i3 * width + j];
        for (let k = 0; k < j; k++) {
          const entry = factor[pivotRow + k];
          rest0 -= target[at0 + k] * entry;
          rest1 -= target[at1 + k] * entry;
          rest2 -= target[at2 + k] * entry;
          rest3 -= target[at3 + k] * entry;
        }
        target[at0 + j] = rest0 * reciprocal;
        target[at1 + j] = rest1 * reciprocal;
        target[at2 + j] = rest2 * reciprocal;
        target[at3 + j] = rest3 * reciprocal;
      }
    }
  }

  /** Factors the diagonal block of a panel, and tells whether it is positive definite. */
  factorBlock(panel: Span): boolean {
    const [left, right] = panel;
    this.multiply(panel, panel, [0, left]);
    const { target, sums, size } = this;
    for (let i = left; i < right; i++) {
      for (let j = left; j <= i; j++) {
        let rest = target[i * size + j] - sums[(i - left) * (right - left) + j - left];
        for (let k = left; k < j; k++) rest -= target[i * size + k] * target[j * size + k];
        if (i === j && !(rest > 0 && rest < Infinity)) return false;
        target[i * size + j] = i === j ? Math.sqrt(rest) : rest / target[j * size + j];
      }
      target.fill(0, i * size + i + 1, (i + 1) * size);
    }
    return true;
  }
}

function spans(start: number, end: number, step: number): Span[] {
  const result: Span[] = [];
  for (let at = start; at < end; at += step) result.push([at, Math.min(end, at + step)]);
  return result;
}

/** The lower triangular L with L·Lᵀ = matrix, or undefined if it is not positive definite. Reads the lower half. */
export function cholesky(matrix: DenseMatrix): DenseMatrix | undefined {
  const size = matrix.rows;
  return Workspace.use((workspace) => {
    const panels = new Panels(workspace, matrix);
    for (const panel of spans(0, size, PANEL)) {
      if (!panels.factorBlock(panel)) return undefined;
      for (const band of spans(panel[1], size, BAND)) panels.substitute(band, panel);
    }
    return { rows: size, columns: size, data: panels.target.slice() };
  });
}

function solveRows(lower: DenseMatrix, rows: DenseMatrix, areUpperTriangular: boolean): DenseMatrix {
  return Workspace.use((workspace) => {
    const panels = new Panels(workspace, rows, lower);
    for (const band of spans(0, rows.rows, BAND)) {
      const skip = areUpperTriangular ? band[0] : 0;
      for (const panel of spans(skip, lower.rows, PANEL)) panels.substitute(band, panel, skip);
    }
    return { rows: rows.rows, columns: rows.columns, data: panels.target.slice() };
  });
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
  return transpose(solveRows(lower, identity(lower.rows), true));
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
