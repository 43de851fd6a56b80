import type { FloatMatrix, Floats } from '@mlrank/linalg/kernels';
import { asRow, product } from '@mlrank/linalg/kernels';
import type { Terms } from './terms.js';

function outer(a: Float64Array, b: Float64Array): FloatMatrix {
  return asRow(
    Float32Array.from({ length: a.length * b.length }, (_, at) => a[Math.floor(at / b.length)] * b[at % b.length]),
  );
}

/** aᵀ·G·b for each row G of `products`. */
const forms = (products: FloatMatrix, a: Float64Array, b: Float64Array): Floats =>
  product(outer(a, b), products, { transposeB: true }).data;

/** Adds the gradient of Σ slope·aᵀ·G·b. */
function addFormSlopes(
  products: FloatMatrix,
  slopes: Floats,
  a: Float64Array,
  b: Float64Array,
  byA: Float64Array,
  byB: Float64Array,
): void {
  const sum = product(asRow(slopes), products).data;
  for (let i = 0, at = 0; i < a.length; i++) {
    for (let j = 0; j < b.length; j++, at++) {
      byA[i] += sum[at] * b[j];
      byB[j] += sum[at] * a[i];
    }
  }
}

export interface Cosines {
  /** One for each pair. */
  values: Floats;
  /** Given ∂f/∂values, adds ∂f/∂u and ∂f/∂v. */
  addGradient(slopes: Floats, byU: Float64Array, byV: Float64Array): void;
}

const inverseRoot = (square: number): number => (square > 1e-12 ? 1 / Math.sqrt(square) : 0);

/** The score of each pair when the parts of queries have the weights u, and those of documents v. */
export function cosinesOf(terms: Terms, u: Float64Array, v: Float64Array, keepsIndex: boolean): Cosines {
  const { starts, documentOf } = terms;
  const ofQuery = forms(terms.queries, u, u).map(inverseRoot);
  const ofDocument = forms(terms.documents, v, v).map(keepsIndex ? () => 1 : inverseRoot);
  const values = forms(terms.pairs, u, v);
  for (let query = 0; query < ofQuery.length; query++) {
    for (let pair = starts[query]; pair < starts[query + 1]; pair++)
      values[pair] *= ofQuery[query] * ofDocument[documentOf[pair]];
  }
  function addGradient(slopes: Floats, byU: Float64Array, byV: Float64Array): void {
    const [byPair, byQuery, byDocument] = [values, ofQuery, ofDocument].map(({ length }) => new Float32Array(length));
    for (let query = 0; query < ofQuery.length; query++) {
      for (let pair = starts[query]; pair < starts[query + 1]; pair++) {
        const document = documentOf[pair];
        const half = (slopes[pair] * values[pair]) / 2;
        byPair[pair] = slopes[pair] * ofQuery[query] * ofDocument[document];
        byQuery[query] -= half * ofQuery[query] ** 2;
        byDocument[document] -= half * ofDocument[document] ** 2;
      }
    }
    addFormSlopes(terms.pairs, byPair, u, v, byU, byV);
    addFormSlopes(terms.queries, byQuery, u, u, byU, byU);
    if (!keepsIndex) addFormSlopes(terms.documents, byDocument, v, v, byV, byV);
  }
  return { values, addGradient };
}
