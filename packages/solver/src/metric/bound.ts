import { addScaled, type DenseMatrix, symmetricEigenvalues, zeros } from '@mlrank/linalg';
import type { Regularizer } from '@mlrank/plugin';

/** ξ(V) ≥ offset − ⟨G, V⟩ for every V. `slopes` has G's diagonal blocks, as single rows if W is diagonal. */
export interface Plane {
  offset: number;
  slopes: DenseMatrix[];
}

/** Σ weight·plane. With weights that add up to at most 1, it is a plane under ξ too. */
export function mixPlanes(planes: readonly Plane[], weights: ArrayLike<number>): Plane {
  const mix = { offset: 0, slopes: planes[0].slopes.map(({ rows, columns }) => zeros(rows, columns)) };
  planes.forEach(({ offset, slopes }, at) => {
    mix.offset += weights[at] * offset;
    for (let block = 0; block < slopes.length; block++)
      addScaled(mix.slopes[block].data, weights[at], slopes[block].data);
  });
  return mix;
}

/**
 * A number that F can never fall below, given a plane b − ⟨G, W⟩ under ξ ≥ 0, and R = a·tr W + f·tr WᵀW.
 * For every t in [0, 1], with λᵢ the eigenvalues of G:
 *
 *     F ≥ t·C·b − Σᵢ max(0, t·C·λᵢ − a)² / 4f
 *
 * With f = 0 that is t·C·b, for the largest t at which t·C·λmax ≤ a.
 */
export function boundFromPlane(plane: Plane, diagonal: boolean, regularizer: Regularizer, C: number): number {
  const { trace = 0, frobenius = 0 } = regularizer;
  const pulls = plane.slopes.flatMap((slope) =>
    Array.from(diagonal ? slope.data : symmetricEigenvalues(slope), (value) => C * value),
  );
  const gain = C * plane.offset;
  const strongest = pulls.reduce((most, pull) => Math.max(most, pull), 0);
  if (strongest <= trace) return Math.max(0, gain);
  if (frobenius === 0) return Math.max(0, (gain * trace) / strongest);
  const sumOver = (term: (pull: number) => number): number => pulls.reduce((sum, pull) => sum + term(pull), 0);
  let [low, high] = [0, 1];
  for (let halving = 0; halving < 50; halving++) {
    const t = (low + high) / 2;
    if (2 * frobenius * gain > sumOver((pull) => pull * Math.max(0, t * pull - trace))) low = t;
    else high = t;
  }
  return low * gain - sumOver((pull) => Math.max(0, low * pull - trace) ** 2) / (4 * frobenius);
}
