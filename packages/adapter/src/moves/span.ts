import { indexRange } from '@mlrank/linalg';
import { asRow, backend, blockOf, type FloatMatrix, type Floats, rowOf } from '@mlrank/linalg/kernels';

// Below this share of a vector's squared length, what lies outside the span is rounding.
const LEAST_NEW = 1e-5;

/**
 * Orthonormal coordinates in the span of a few long vectors. Descent from 0 under an isotropic prior never leaves the
 * span of its gradients, so a minimiser can work on these few numbers, whatever the size of the parameters.
 */
export class Span {
  /** Each vector's coordinates: the Cholesky factor of their Gram matrix. */
  private readonly factor: Float64Array[] = [];

  /** `vectors` has a row for each that will be added. */
  constructor(private readonly vectors: FloatMatrix) {}

  /** Where to write the next vector. */
  get next(): Floats {
    return rowOf(this.vectors, this.factor.length);
  }

  /** Takes in the vector at `next`, and returns its coordinates. */
  extend(): Float64Array {
    const { factor, vectors } = this;
    const count = factor.length;
    const products = new Float32Array(count + 1);
    backend().pairProducts(vectors, indexRange(0, count + 1), new Int32Array(count + 1).fill(count), products);
    const own = new Float64Array(vectors.rows);
    let rest = products[count];
    factor.forEach((row, i) => {
      own[i] = row.reduce((sum, value, j) => (j < i ? sum - value * own[j] : sum), products[i]) / row[i];
      rest -= own[i] ** 2;
    });
    if (rest > LEAST_NEW * products[count]) {
      own[count] = Math.sqrt(rest);
      factor.push(own);
    }
    return own;
  }

  /** Writes `scale` times the vector with these coordinates. */
  write(coordinates: Float64Array, scale: number, into: Floats): void {
    const { factor, vectors } = this;
    const shares = coordinates.slice(0, factor.length);
    for (let i = factor.length - 1; i >= 0; i--) {
      shares[i] /= factor[i][i];
      for (let j = 0; j < i; j++) shares[j] -= shares[i] * factor[i][j];
    }
    const weights = Float32Array.from(shares, (share) => scale * share);
    const from = indexRange(0, factor.length);
    backend().addRows(
      blockOf(vectors, 0, factor.length),
      from,
      weights,
      asRow(into.fill(0)),
      new Int32Array(factor.length),
    );
  }
}
