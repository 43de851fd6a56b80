import { cholesky, choleskyInverse, choleskySolve, type DenseMatrix, dot, rowOf } from '@mlrank/linalg';
import { BIAS, type CovarianceFunction, FIRST_INWEIGHT, NOISE } from './covariance.js';

/** What the error, its gradient and every prediction need of the training data. */
export interface Factorisation {
  /** L·Lᵀ = C */
  readonly lower: DenseMatrix;
  /** α = C⁻¹t */
  readonly coefficients: Float64Array;
  /** ½(ln det C + tᵀC⁻¹t) */
  readonly dataError: number;
}

/** Gives undefined if rounding or overflow leaves C not positive definite. */
export function factorise(k: CovarianceFunction, targets: Float64Array): Factorisation | undefined {
  const lower = cholesky(k.lowerHalf());
  if (!lower) return undefined;
  const coefficients = choleskySolve(lower, targets);
  let dataError = dot(targets, coefficients) / 2;
  for (let i = 0; i < lower.rows; i++) dataError += Math.log(lower.data[i * lower.rows + i]);
  return Number.isFinite(dataError) ? { lower, coefficients, dataError } : undefined;
}

/** Σⱼ factors[j]·(value − column[j])² */
function weightedSpread(value: number, column: Float64Array, factors: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < factors.length; j++) {
    const difference = value - column[j];
    sum += factors[j] * difference * difference;
  }
  return sum;
}

/**
 * Writes ∂dataError/∂θ = ½ Σᵢⱼ Wᵢⱼ·∂Cᵢⱼ/∂θ, where W = C⁻¹ − ααᵀ. It takes the lower half a row at a time, so
 * no matrix of derivatives is ever stored.
 */
export function differentiate(k: CovarianceFunction, factorisation: Factorisation, gradient: Float64Array): void {
  const { lower, coefficients } = factorisation;
  const { rows, power } = k;
  const inverse = choleskyInverse(lower);
  const fpar = FIRST_INWEIGHT + rows.columns;
  const distances = new Float64Array(rows.rows);
  const signals = new Float64Array(rows.rows);
  gradient.fill(0);
  for (let i = 0; i < rows.rows; i++) {
    const point = rowOf(rows, i);
    const w = rowOf(inverse, i);
    const r = distances.subarray(0, i);
    // Holds s, then W·s, then W·∂s/∂r.
    const terms = signals.subarray(0, i);
    k.distances(point, r);
    k.signals(r, terms);

    const halfDiagonal = (w[i] - coefficients[i] ** 2) / 2;
    let total = halfDiagonal;
    let bySignal = halfDiagonal * k.amplitude;
    let byPower = 0;
    for (let j = 0; j < i; j++) {
      const weight = w[j] - coefficients[i] * coefficients[j];
      const term = weight * terms[j];
      total += weight;
      bySignal += term;
      terms[j] = power === undefined ? -term / 2 : (-power * term) / (1 + r[j]);
      if (power !== undefined && term !== 0) byPower -= power * term * Math.log1p(r[j]);
    }
    gradient[BIAS] += k.bias * total;
    gradient[NOISE] += k.noise * halfDiagonal;
    gradient[fpar] += bySignal;
    if (power !== undefined) gradient[fpar + 1] += byPower;
    for (let l = 0; l < point.length; l++) {
      gradient[FIRST_INWEIGHT + l] += k.precisions[l] * weightedSpread(point[l], rowOf(k.columns, l), terms);
    }
  }
}
