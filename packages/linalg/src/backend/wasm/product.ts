import { packedLength } from '../../simd/exports.js';
import { Workspace } from '../../simd/workspace.js';
import type { FloatMatrix, ProductOptions } from '../contract.js';
import { strideOf } from '../layout.js';
import { isSingle, loadBlock, storeBlock } from './copy.js';

// The operands pass through kernel memory in blocks of at most this many rows and columns.
const SIDE = 768;

/** Splits a size evenly, into blocks of whole panels. */
function blockSize(size: number): number {
  return Math.ceil(size / Math.ceil(size / SIDE) / 8) * 8;
}

export function product(a: FloatMatrix, b: FloatMatrix, into: FloatMatrix, options: ProductOptions = {}): void {
  const { transposeA = false, transposeB = false, add = false } = options;
  const { rows, columns } = into;
  const depth = transposeA ? a.rows : a.columns;
  if (depth === 0 && !add) {
    for (let i = 0; i < rows; i++) into.data.fill(0, i * strideOf(into), i * strideOf(into) + columns);
  }
  if (rows === 0 || columns === 0 || depth === 0) return;

  Workspace.use((workspace) => {
    const { kernels } = workspace;
    const single = isSingle(into.data);
    const type = single ? Float32Array : Float64Array;
    const pack = single ? kernels.pack32 : kernels.pack64;
    const multiply = single ? kernels.product32 : kernels.product64;
    const [m, n, k] = [blockSize(rows), blockSize(columns), blockSize(depth)];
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
        if (add) loadBlock(out, into, i, j, height, width);
        for (let l = 0; l < depth; l += k) {
          const deep = Math.min(k, depth - l);
          // A block that spans the whole depth is still there from the last turn.
          if (i === 0 || depth > k) {
            if (transposeB) loadBlock(right, b, j, l, width, deep);
            else loadBlock(right, b, l, j, deep, width);
            pack(right.byteOffset, deep, width, transposeB ? 1 : width, transposeB ? deep : 1, packed.byteOffset);
          }
          if (j === 0 || depth > k || rows > m) {
            if (transposeA) loadBlock(left, a, l, i, deep, height);
            else loadBlock(left, a, i, l, height, deep);
          }
          const [down, along] = transposeA ? [1, height] : [deep, 1];
          multiply(left.byteOffset, down, along, packed.byteOffset, height, width, deep, out.byteOffset, add || l > 0);
        }
        storeBlock(out, into, i, j, height, width);
      }
    }
  });
}
