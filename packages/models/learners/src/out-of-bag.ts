import { type DenseMatrix, dot, rowOf } from '@mlrank/linalg';

export const MEASURES = ['Accuracy', 'Kappa', 'RMSE', 'Rsquared', 'MAE'] as const;
export const QUANTILES = [0, 0.025, 0.25, 0.5, 0.75, 0.975, 1];

type Measure = (typeof MEASURES)[number];
/** NaN where a measure is undefined, as a correlation with a constant is. */
export type Scores = Partial<Record<Measure, number>>;
/** The 0, 2.5, 25, 50, 75, 97.5 and 100% quantiles, over the members, of each measure on their unused rows. */
export type OutOfBag = Partial<Record<Measure, number[]>>;

const mean = (values: Float64Array): number => values.reduce((sum, value) => sum + value, 0) / values.length;

/** A quantile of ascending values, by linear interpolation. */
export function quantile(sorted: Float64Array, share: number): number {
  const place = share * (sorted.length - 1);
  const below = Math.floor(place);
  return sorted[below] + (place - below) * (sorted[Math.ceil(place)] - sorted[below]);
}

/** Cohen's κ = (accuracy − chance) / (1 − chance), where chance is the agreement that the margins imply. */
export function classScores(probabilities: DenseMatrix, truth: number[]): Scores {
  const predictedCounts = new Float64Array(probabilities.columns);
  const trueCounts = new Float64Array(probabilities.columns);
  let hits = 0;
  for (const [i, actual] of truth.entries()) {
    const row = rowOf(probabilities, i);
    const predicted = row.indexOf(Math.max(...row));
    predictedCounts[predicted]++;
    trueCounts[actual]++;
    if (predicted === actual) hits++;
  }
  const accuracy = hits / truth.length;
  const chance = dot(predictedCounts, trueCounts) / truth.length ** 2;
  return { Accuracy: accuracy, Kappa: (accuracy - chance) / (1 - chance) };
}

function centred(values: Float64Array): Float64Array {
  // Shifting first makes a constant exactly 0.
  const shifted = values.map((value) => value - values[0]);
  const centre = mean(shifted);
  return shifted.map((value) => value - centre);
}

export function regressionScores(predicted: Float64Array, truth: Float64Array): Scores {
  const errors = predicted.map((value, i) => value - truth[i]);
  const [a, b] = [centred(predicted), centred(truth)];
  return {
    RMSE: Math.sqrt(dot(errors, errors) / errors.length),
    Rsquared: dot(a, b) ** 2 / (dot(a, a) * dot(b, b)),
    MAE: mean(errors.map(Math.abs)),
  };
}

/** A member counts towards the measures that it defines, and a measure that none defines is left out. */
export function summarise(scores: Scores[]): OutOfBag {
  const summary: OutOfBag = {};
  for (const measure of MEASURES) {
    const values = Float64Array.from(scores, (member) => member[measure] ?? Number.NaN)
      .filter(Number.isFinite)
      .sort();
    if (values.length > 0) summary[measure] = QUANTILES.map((share) => quantile(values, share));
  }
  return summary;
}
