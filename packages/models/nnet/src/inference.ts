import { type DenseMatrix, indexRange, multiply, selectRows, symmetricEigen } from '@mlrank/linalg';

const NULL_EIGENVALUE = 1e-13;
const SMALL_PROBABILITY = 1e-4;
const VANISHING_PROBABILITY = 1e-8;

function rootDiagonal({ rows, data }: DenseMatrix): Float64Array {
  return Float64Array.from({ length: rows }, (_, i) => (data[i * rows + i] > 0 ? Math.sqrt(data[i * rows + i]) : 1));
}

/** D⁻¹·A·D⁻¹, for the diagonal matrix D of `scales`. */
function rescale(matrix: DenseMatrix, scales: Float64Array): DenseMatrix {
  const size = matrix.rows;
  return { ...matrix, data: matrix.data.map((value, at) => value / scales[Math.floor(at / size)] / scales[at % size]) };
}

/** The number of independent columns, whatever their units. */
export function columnRank(design: DenseMatrix): number {
  const gram = multiply(design, design, { transposeA: true });
  const { values } = symmetricEigen(rescale(gram, rootDiagonal(gram)));
  return values.filter((value) => value > NULL_EIGENVALUE * values[0]).length;
}

/**
 * Whether a fit bears a mark of separation: every row is classified rightly, a probability has vanished, or the
 * rows in which some class stays plausible leave a direction of the design undetermined, as when one level of a
 * factor never has that class.
 */
export function looksSeparated(
  design: DenseMatrix,
  rank: number,
  probabilities: DenseMatrix,
  targets: DenseMatrix,
): boolean {
  const { rows, columns, data } = probabilities;
  if (targets.data.every((t, at) => t === 0 || data[at] > 0.5 + SMALL_PROBABILITY)) return true;
  if (data.some((y) => y < VANISHING_PROBABILITY)) return true;
  return indexRange(0, columns).some((k) => {
    const plausible = indexRange(0, rows).filter((i) => data[i * columns + k] > SMALL_PROBABILITY);
    return plausible.length < rows && columnRank(selectRows(design, plausible)) < rank;
  });
}

/**
 * The roots of the diagonal of the pseudo-inverse of a Hessian whose rank is known. A direction that is flat for
 * another reason, as under separation, gives a very large error instead of being passed over.
 */
export function standardErrors(hessian: DenseMatrix, rank: number): number[] {
  // Scaling leaves an inverse as it is and makes it accurate, but would change a pseudo-inverse.
  const scales = rank === hessian.rows ? rootDiagonal(hessian) : new Float64Array(hessian.rows).fill(1);
  const { values, vectors } = symmetricEigen(rescale(hessian, scales));
  const least = Number.EPSILON * (values[0] > 0 ? values[0] : 1);
  return Array.from(scales, (scale, i) => {
    let variance = 0;
    for (let k = 0; k < rank; k++) variance += vectors.data[k * hessian.rows + i] ** 2 / Math.max(values[k], least);
    return Math.sqrt(variance) / scale;
  });
}
