import { type DenseMatrix, identity, toRows, transpose, zeros } from '@mlrank/linalg';
import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { product, scaled } from '@mlrank/linalg/kernels';
import { centre, type Placing, type Side } from './placing.js';
import { applyShift, SHARPNESS } from './shift.js';

/**
 * One side, for other programs. With u = unit(x), a vector goes to unit(matrix·u + bias + offset + likeness·memory),
 * where likeness[i] = exp(sharpness · (cos(u − center, landmarks[i]) − 1)).
 */
export interface ExportedSide {
  matrix: number[][];
  bias: number[];
  /** For documents: the offset of each id. It holds only while that document's vector is the same. */
  ids?: string[];
  offsets?: number[][];
  /** For queries, if the adapter has a memory. */
  center?: number[];
  landmarks?: number[][];
  memory?: number[][];
  sharpness?: number;
}

const rowsOf = (matrix: FloatMatrix): number[][] => toRows(matrix as DenseMatrix);

export function exportSide(placing: Placing, name: 'queries' | 'documents'): ExportedSide {
  const { inputs, features, projection, offsets } = placing;
  const side: Side = placing[name] ?? { center: new Float64Array(inputs), scale: 1, shift: { own: 1 } };
  const { own, constant, map, memory } = side.shift;
  const shortened = (rows: FloatMatrix): FloatMatrix =>
    projection ? product(rows, projection, { transposeB: true }) : rows;
  const images = shortened(applyShift({ own, map }, scaled(identity(inputs), 1 / side.scale), features));
  const [bias] = rowsOf(shortened(applyShift({ own, constant, map }, centre(zeros(1, inputs), side), features)));
  return {
    matrix: rowsOf(transpose(images as DenseMatrix)),
    bias,
    ...(name === 'documents' && offsets && { ids: [...offsets.ids], offsets: rowsOf(offsets.values) }),
    ...(memory && {
      center: Array.from(side.center),
      landmarks: rowsOf(features.landmarks as FloatMatrix),
      memory: rowsOf(shortened(memory)),
      sharpness: SHARPNESS,
    }),
  };
}
