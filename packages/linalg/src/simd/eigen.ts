import { type DenseMatrix, selectRows } from '../matrix.js';
import { indexRange } from '../vector.js';
import { Workspace } from './workspace.js';

function decompose({ rows: size, data }: DenseMatrix, width: number): { values: Float64Array; vectors: DenseMatrix } {
  return Workspace.use((workspace) => {
    const { matrix, values, vectors, scratch } = workspace.reserve({
      matrix: [Float64Array, size * size],
      values: [Float64Array, size],
      vectors: [Float64Array, size * width],
      scratch: [Float64Array, 3 * size],
    });
    matrix.set(data);
    const target = width > 0 ? vectors.byteOffset : 0;
    if (!workspace.kernels.eigen64(matrix.byteOffset, size, values.byteOffset, target, scratch.byteOffset)) {
      throw new RangeError('A matrix to be decomposed holds NaN or Infinity.');
    }
    const order = indexRange(0, size).sort((a, b) => values[b] - values[a]);
    return {
      values: Float64Array.from(order, (at) => values[at]),
      vectors: selectRows({ rows: size, columns: width, data: vectors }, order),
    };
  });
}

/** `symmetricEigen` on the SIMD kernels, for the solvers, which decompose again and again. */
export function fastEigen(matrix: DenseMatrix): { values: Float64Array; vectors: DenseMatrix } {
  return decompose(matrix, matrix.rows);
}

/** The eigenvalues of a symmetric matrix, largest first. ml-matrix always finds the vectors too, which is most of its work. */
export function symmetricEigenvalues(matrix: DenseMatrix): Float64Array {
  return decompose(matrix, 0).values;
}
