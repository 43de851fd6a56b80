import { sampleBelow } from '@mlrank/core/internal';
import { indexRange } from '@mlrank/linalg';
import { type FloatMatrix, fastEigen, normalized, pickRows, product, rowOf } from '@mlrank/linalg/kernels';

export interface Spectrum {
  /** Largest first. */
  values: Float64Array;
  /** As rows. */
  vectors: FloatMatrix;
}

function decompose({ rows, columns, data }: FloatMatrix): Spectrum {
  const { values, vectors } = fastEigen({ rows, columns, data: new Float64Array(data) });
  return {
    values: values.map((value) => Math.max(0, value)),
    vectors: { ...vectors, data: new Float32Array(vectors.data) },
  };
}

/** The spectrum of XᵀX. */
export const spectrumOf = (rows: FloatMatrix): Spectrum => decompose(product(rows, rows, { transposeA: true }));

/** The matrix with the same eigenvectors and the eigenvalues f(λ), times the axes if there are any. */
export function spectralMap(
  { values, vectors }: Spectrum,
  f: (value: number) => number,
  axes?: FloatMatrix,
): FloatMatrix {
  const weighed = { ...vectors, data: vectors.data.slice() };
  values.forEach((value, at) => {
    const [row, factor] = [rowOf(weighed, at), f(value)];
    for (let j = 0; j < row.length; j++) row[j] *= factor;
  });
  const map = product(vectors, weighed, { transposeA: true });
  return axes ? product(map, axes) : map;
}

export const sampleRows = (rows: FloatMatrix, most: number): FloatMatrix =>
  rows.rows > most ? pickRows(rows, sampleBelow(rows.rows, most, 0)) : rows;

/** The leading eigenvectors of XᵀX, as rows. For a wide X they come from XXᵀ, and those beyond its rank are 0. */
export function principalAxes(rows: FloatMatrix, count: number): FloatMatrix {
  const leading = indexRange(0, count);
  if (rows.rows >= rows.columns || rows.rows < count) return pickRows(spectrumOf(rows).vectors, leading);
  const { values, vectors } = decompose(product(rows, rows, { transposeB: true }));
  const axes = normalized(product(pickRows(vectors, leading), rows));
  for (const at of leading) if (values[at] < 1e-5 * values[0]) rowOf(axes, at).fill(0);
  return axes;
}
