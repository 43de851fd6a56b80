import type { FloatMatrix, Floats } from '@mlrank/linalg/kernels';
import { blank } from '@mlrank/linalg/kernels';

export const FINGERPRINT_LENGTH = 12;
// Storing a unit vector in 16 bits, or with three decimals, moves it by less than this. Editing its text moves it more.
export const ROUNDING = 0.012;

/**
 * A count sketch of each unit vector: its elements are dealt to a few sums, with signs from a fixed hash. Two
 * fingerprints lie about as far apart as their vectors. Saved files depend on every detail of this.
 */
export function fingerprints({ rows, columns, data }: FloatMatrix): FloatMatrix {
  const signs = Int8Array.from({ length: columns }, (_, j) => {
    const mixed = Math.imul(j + 1, 0x9e3779b1);
    return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) < 0 ? -1 : 1;
  });
  const sketch = blank(rows, FINGERPRINT_LENGTH, Float64Array);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      sketch.data[i * FINGERPRINT_LENGTH + (j % FINGERPRINT_LENGTH)] += signs[j] * data[i * columns + j];
    }
  }
  return sketch;
}

export function isSameVector(fingerprint: Floats, other: Floats): boolean {
  let square = 0;
  for (let at = 0; at < FINGERPRINT_LENGTH; at++) square += (fingerprint[at] - other[at]) ** 2;
  return square < ROUNDING ** 2;
}
