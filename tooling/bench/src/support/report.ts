import type { Quality } from './data.js';

export function mean(values: readonly number[]): number {
  return values.reduce((sum, value) => sum + value, 0) / values.length;
}

export const geometricMean = (values: readonly number[]): number => Math.exp(mean(values.map(Math.log)));

export function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

export const twoPlaces = (value: number): string => value.toFixed(2);
export const share = (value: number): string => value.toFixed(3);
export const percent = (value: number): string => (100 * value).toFixed(1);
export const mapAndError = ({ map, error }: Quality): string => `${share(map)}, ${share(error)}`;

/** Starts a Markdown table, and returns the function that prints a row, so that long runs show results as they come. */
export function startTable(title: string, header: readonly string[]): (...cells: (string | number)[]) => void {
  const printRow = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
  console.log(`\n${title}\n`);
  printRow(...header);
  console.log(`|${header.map(() => '---').join('|')}|`);
  return printRow;
}
