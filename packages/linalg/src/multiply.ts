import { backend } from './backend/choice.js';
import type { FloatMatrix } from './backend/contract.js';
import { type DenseMatrix, zeros } from './matrix.js';

export interface MultiplyOptions {
  transposeA?: boolean;
  transposeB?: boolean;
  /** Receives the product in place of a new matrix. It must not share memory with an operand. */
  into?: DenseMatrix;
  /** Round the operands to 32 bits, for about twice the speed. */
  singlePrecision?: boolean;
}

/** The matrix with its numbers in the given type, copied only if they are not. */
function convert(matrix: FloatMatrix, type: Float32ArrayConstructor | Float64ArrayConstructor): FloatMatrix {
  return matrix.data instanceof type ? matrix : { ...matrix, data: new type(matrix.data) };
}

/** A·B */
export function multiply(a: DenseMatrix, b: DenseMatrix, options: MultiplyOptions = {}): DenseMatrix {
  const { transposeA = false, transposeB = false, singlePrecision = false } = options;
  const result = options.into ?? zeros(transposeA ? a.columns : a.rows, transposeB ? b.rows : b.columns);
  const type = singlePrecision ? Float32Array : Float64Array;
  const left = convert(a, type);
  const product = convert(result, type);
  backend().product(left, b === a ? left : convert(b, type), product, { transposeA, transposeB });
  if (product !== result) result.data.set(product.data);
  return result;
}
