import { type Placing, SHARPNESS, type Side } from '@mlrank/adapter/internal';
import { type DenseMatrix, transpose } from '@mlrank/linalg';
import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { matrix, type Tensor } from '../tensor.js';
import { Graph } from './graph.js';

// Unit vectors that spread less than this about their centre are centred in 64 bits, or too few digits would be left.
const NARROW_CONE = 0.05;

const transposed = (rows: FloatMatrix): Tensor => matrix(transpose(rows as DenseMatrix));

/** What `place` does to a row without an offset. Without a side, the rows stay as they are. */
export function adapterGraph({ inputs, features, projection }: Placing, side: Side | undefined): Graph {
  return new Graph(inputs, (x) => {
    if (!side) return x;
    const { own = 0, constant, map, memory } = side.shift;
    const { axes, landmarks } = features;
    const units = x.as(side.scale < NARROW_CONE ? 'F64' : 'F32').unit();
    const centred = units.apply('Sub', side.center).as('F32').apply('Div', side.scale);
    let moved = centred.apply('Mul', own);
    if (constant) moved = moved.apply('Add', constant);
    if (map) moved = moved.apply('Add', (axes ? centred.times(transposed(axes)) : centred).times(matrix(map)));
    if (memory && landmarks) {
      const cosines = centred.unit().times(transposed(landmarks));
      moved = moved.apply('Add', cosines.apply('Sub', 1).apply('Mul', SHARPNESS).apply('Exp').times(matrix(memory)));
    }
    if (projection) moved = moved.times(transposed(projection));
    // The factor is 0 for a row of zeros, which has no direction, and about 1 for any other.
    return moved.apply('Mul', units.squaredLengths().as('F32')).unit();
  });
}
