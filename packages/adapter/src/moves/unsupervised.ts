// Moves that need no judgments.
import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { scaled, typicalLength } from '@mlrank/linalg/kernels';
import { applyShift, type Shift } from '../model/shift.js';
import type { Centred, Problem } from '../training/problem.js';
import type { Moves } from './moves.js';
import { sampleRows, spectralMap } from './spectrum.js';

// Whitening is (DᵀD/n + floor · mean eigenvalue)^−power.
const [FLOOR, POWER] = [0.3, 0.3];
const SAMPLED_FOR_LENGTH = 1000;

const meanOf = ({ center, scale }: Centred): Shift => ({ constant: center.map((value) => value / scale) });

export function unsupervisedMoves({ documents, queries, axes, spectrum }: Problem): Moves {
  const floor = FLOOR / documents.rows.columns;
  const least = spectrum.values[spectrum.values.length - 1];

  /** It keeps the typical length of `rows`. Directions beyond the axes are treated as the last of them is. */
  function whitening(rows: FloatMatrix, power: number): Shift {
    const map = spectralMap(spectrum, (value) => ((value + floor) / (least + floor)) ** -power - 1, axes);
    const factor =
      1 / (typicalLength(applyShift({ own: 1, map }, sampleRows(rows, SAMPLED_FOR_LENGTH), { axes })) || 1);
    return { own: factor - 1, map: scaled(map, factor) };
  }

  const shared = whitening(documents.rows, POWER);
  return {
    queryMean: { queries: meanOf(queries) },
    documentMean: { documents: meanOf(documents) },
    whitening: { queries: shared, documents: shared },
    // ⟨Wq, Wd⟩ = ⟨W²q, d⟩
    queryWhitening: { queries: whitening(queries.rows, 2 * POWER) },
  };
}
