// Filling gaps, or dropping the rows that have them.
import { InputError } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import type { FeatureRows } from './matrix.js';

/** A column of text has no mean, and keeps its gaps. */
export function fillMissing(
  { columns, data, levels }: FeatureRows,
  means: readonly number[],
  warnings: string[],
): void {
  let filled = 0;
  for (let at = 0; at < data.length; at++) {
    if (!Number.isNaN(data[at]) || levels?.[at % columns]) continue;
    data[at] = means[at % columns];
    if (Number.isNaN(data[at])) {
      throw new InputError(
        `Feature ${(at % columns) + 1} is missing in every row. Leave its column out with --ignore.`,
      );
    }
    filled++;
  }
  if (filled > 0) warnings.push(`Filled ${counted(filled, 'missing value')} with the mean.`);
}

/** Moves the complete rows to the front, in place. */
export function dropIncomplete({ rows, columns, data, levels }: FeatureRows): {
  complete: FeatureRows;
  kept: number[];
  dropped: number[];
} {
  const kept: number[] = [];
  const dropped: number[] = [];
  for (let i = 0; i < rows; i++) {
    if (data.subarray(i * columns, (i + 1) * columns).includes(Number.NaN)) dropped.push(i);
    else data.copyWithin((kept.push(i) - 1) * columns, i * columns, (i + 1) * columns);
  }
  return {
    complete: { rows: kept.length, columns, data: data.subarray(0, kept.length * columns), ...(levels && { levels }) },
    kept,
    dropped,
  };
}
