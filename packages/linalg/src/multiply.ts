import { type DenseMatrix, zeros } from './matrix.js';
import { packedLength } from './simd/exports.js';
import { Workspace } from './simd/workspace.js';

export interface MultiplyOptions {
  transposeA?: boolean;
  transposeB?: boolean;
  /** Receives the product in place of a new matrix. It must not share memory with an operand. */
  into?: DenseMatrix;
  /** Round the operands to 32 bits, for about twice the speed. */
  singlePrecision?: boolean;
}

type Floats = Float64Array | Float32Array;

// The operands pass through kernel memory in blocks of at most this many rows and columns.
const SIDE = 768;

/** Copies a block of `matrix`, or of its transpose, keeping the order in which it is stored. */
function load(
  target: Floats,
  matrix: DenseMatrix,
  transposed: boolean,
  top: number,
  left: number,
  height: number,
  width: number,
): void {
  if (transposed) {
    load(target, matrix, false, left, top, width, height);
  } else if (width === matrix.columns) {
    target.set(matrix.data.subarray(top * width, (top + height) * width));
  } else {
    for (let i = 0; i < height; i++) {
      const start = (top + i) * matrix.columns + left;
      target.set(matrix.data.subarray(start, start + width), i * width);
    }
  }
}

function store(source: Floats, matrix: DenseMatrix, top: number, left: number, height: number, width: number): void {
  if (width === matrix.columns) {
    matrix.data.set(source.subarray(0, height * width), top * width);
  } else {
    for (let i = 0; i < height; i++) {
      matrix.data.set(source.subarray(i * width, (i + 1) * width), (top + i) * matrix.columns + left);
    }
  }
}

/** A·B on the SIMD kernels, in bounded working memory. */
export function multiply(a: DenseMatrix, b: DenseMatrix, options: MultiplyOptions = {}): DenseMatrix {
  const { transposeA = false, transposeB = false, singlePrecision = false } = options;
  const [rows, depth] = transposeA ? [a.columns, a.rows] : [a.rows, a.columns];
  const [bDepth, columns] = transposeB ? [b.columns, b.rows] : [b.rows, b.columns];
  const result = options.into ?? zeros(rows, columns);
  if (depth !== bDepth || result.rows !== rows || result.columns !== columns) {
    throw new RangeError(
      `A ${rows} × ${depth} matrix times a ${bDepth} × ${columns} matrix cannot give ${result.rows} × ${result.columns}.`,
    );
  }
  if (depth === 0) result.data.fill(0);
  if (depth === 0 || result.data.length === 0) return result;

  const workspace = Workspace.acquire();
  const { kernels } = workspace;
  const type = singlePrecision ? Float32Array : Float64Array;
  const pack = singlePrecision ? kernels.pack32 : kernels.pack64;
  const product = singlePrecision ? kernels.product32 : kernels.product64;
  const [m, n, k] = [rows, columns, depth].map((size) => Math.ceil(size / Math.ceil(size / SIDE) / 8) * 8);
  const { left, right, packed, out } = workspace.reserve({
    left: [type, m * k],
    right: [type, k * n],
    packed: [type, packedLength(k, n)],
    out: [type, m * n],
  });
  for (let j = 0; j < columns; j += n) {
    const width = Math.min(n, columns - j);
    for (let i = 0; i < rows; i += m) {
      const height = Math.min(m, rows - i);
      for (let l = 0; l < depth; l += k) {
        const deep = Math.min(k, depth - l);
        if (i === 0 || depth > k) {
          load(right, b, transposeB, l, j, deep, width);
          pack(right.byteOffset, deep, width, transposeB ? 1 : width, transposeB ? deep : 1, packed.byteOffset);
        }
        load(left, a, transposeA, i, l, height, deep);
        const [down, along] = transposeA ? [1, height] : [deep, 1];
        product(left.byteOffset, down, along, packed.byteOffset, height, width, deep, out.byteOffset, l > 0);
      }
      store(out, result, i, j, height, width);
    }
  }
  workspace.release();
  return result;
}
