import { addScaled, dot, scaleInPlace } from '@mlrank/linalg';
import { levelName } from './levels.js';
import type { Label } from './table.js';

export const CONTRASTS = ['treatment', 'sum', 'helmert', 'poly'] as const;
export type Contrast = (typeof CONTRASTS)[number];

/** One column of a factor's coding. */
export interface Code {
  suffix: string;
  value(level: number): number;
}

/** Orthonormal polynomials of degree 1 … count − 1 on equally spaced points, with positive leading coefficients. */
function orthonormalPolynomials(count: number): Float64Array[] {
  const basis = [new Float64Array(count).fill(1 / Math.sqrt(count))];
  while (basis.length < count) {
    const next = basis[basis.length - 1].map((value, i) => value * (i - (count - 1) / 2));
    for (const earlier of basis) addScaled(next, -dot(next, earlier), earlier);
    scaleInPlace(next, 1 / Math.sqrt(dot(next, next)));
    basis.push(next);
  }
  return basis.slice(1);
}

export function indicatorCodes(levels: readonly Label[]): Code[] {
  return levels.map((label, j) => ({ suffix: levelName(label), value: (level) => Number(level === j) }));
}

/** The K − 1 columns that stand for K levels. */
export function contrastCodes(levels: readonly Label[], contrast: Contrast): Code[] {
  const last = levels.length - 1;
  const numbered = (value: (level: number, j: number) => number): Code[] =>
    Array.from({ length: last }, (_, j) => ({ suffix: `${j + 1}`, value: (level) => value(level, j) }));
  switch (contrast) {
    case 'treatment':
      return indicatorCodes(levels).slice(1);
    case 'sum':
      return numbered((level, j) => Number(level === j) - Number(level === last));
    case 'helmert':
      return numbered((level, j) => (level <= j ? -1 : level === j + 1 ? j + 1 : 0));
    case 'poly':
      return orthonormalPolynomials(levels.length).map((values, j) => ({
        suffix: ['.L', '.Q', '.C'][j] ?? `^${j + 1}`,
        value: (level) => values[level],
      }));
  }
}
