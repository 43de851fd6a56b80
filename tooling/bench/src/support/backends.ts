import { geometricMean } from './report.js';

/** The back ends to compare: both, or the one that MLRANK_BACKEND names. */
export const BACKENDS: readonly string[] = process.env.MLRANK_BACKEND
  ? [process.env.MLRANK_BACKEND]
  : ['native', 'wasm'];

/** The headings of a figure that has a column for each back end. */
export const perBackend = (figure: string): string[] => BACKENDS.map((backend) => `${figure}: ${backend}`);

/** Takes a row for each set, with a ratio for each back end. */
export function printGeometricMeans(figure: string, ratios: readonly number[][]): void {
  const means = BACKENDS.map((backend, at) => `${backend} ${geometricMean(ratios.map((row) => row[at])).toFixed(2)}`);
  console.log(`\nGeometric mean of the ${figure}: ${means.join(', ')}`);
}
