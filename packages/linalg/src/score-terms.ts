import { backend } from './backend/choice.js';
import type { FloatMatrix, Floats } from './backend/contract.js';
import { indexRange } from './vector.js';

/**
 * Fills in the terms by which products rank vectors: 2 · factors[x] · ⟨q, x⟩ − offsets[x] is −‖q − x‖² plus a constant,
 * or a multiple of the cosine. A zero vector has the cosine 0. Returns false if the products could overflow.
 */
export function scoreTerms(vectors: FloatMatrix, cosine: boolean, factors: Floats, offsets: Floats): boolean {
  const every = indexRange(0, vectors.rows);
  const largest = offsets.BYTES_PER_ELEMENT === 4 ? 1e30 : 1e290;
  backend().pairProducts(vectors, every, every, offsets);
  for (let row = 0; row < vectors.rows; row++) {
    if (!(offsets[row] < largest)) return false;
    factors[row] = cosine ? offsets[row] && 1 / Math.sqrt(offsets[row]) : 1;
  }
  if (cosine) offsets.fill(0);
  return true;
}
