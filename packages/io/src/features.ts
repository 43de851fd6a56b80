import { InputError, quote } from '@mlrank/validate';
import { isList, isMissing, numberOf, type Scalar, textKeeper } from './cells.js';
import type { Features } from './feature-columns.js';
import { checkLimit } from './limits.js';
import type { FeatureRows } from './matrix.js';
import { counted } from './messages.js';
import type { OpenOptions } from './options.js';
import { decimalMarks, type Profile } from './profile.js';
import { describeCell, type Records, type RowVisitor } from './records.js';

/**
 * An array file's matrix as it is, with its means, if the features are all of it and it has no cell to refuse.
 * Otherwise `featureReader` picks the columns, or finds the cell.
 */
export function wholeMatrix(
  { matrix }: Records,
  profile: Profile,
  { columns, texts }: Features,
  { missing }: OpenOptions,
): { result: FeatureRows; means: number[] } | undefined {
  if (columns.length !== matrix?.columns || texts?.size) return undefined;
  const found = columns.map((j) => profile.columns[j]);
  const means = found.map(({ mean = Number.NaN }) => mean);
  const hasGap = found.some(({ numbers }) => numbers < profile.rows);
  const isDealtWith = missing === 'mean' || missing === 'drop';
  return means.every(Number.isFinite) && (!hasGap || isDealtWith) ? { result: matrix, means } : undefined;
}

/** Gathers the features of each row that it visits. A missing cell is NaN, unless it is an error. */
export function featureReader(
  records: Records,
  profile: Profile,
  features: Features,
  options: OpenOptions,
): { visit: RowVisitor; result: FeatureRows; levelsOf(): FeatureRows['levels'] } {
  const { columns, targets, count, texts } = features;
  checkLimit('columns', count);
  checkLimit(options.isKernel ? 'kernel' : 'numbers', profile.rows * count);
  const numeric = columns.filter((j) => !texts?.has(j));
  const markOf = new Map(decimalMarks(records, profile, numeric, options.decimal).map((mark, k) => [numeric[k], mark]));
  const marks = columns.map((j) => markOf.get(j));
  const places: (Map<string, number> | undefined)[] = new Array(count).fill(undefined);
  const keep = textKeeper();
  let hasGaps = false;
  const widths = columns.map((j) => profile.columns[j].listLength ?? 1);
  const data = new (columns.every((j) => records.fields[j].isFloat32) ? Float32Array : Float64Array)(
    profile.rows * count,
  );
  const allowsMissing = options.missing !== 'error';

  function placeOf(cell: Scalar, target: number): number {
    const known = places[target] ?? new Map<string, number>();
    places[target] = known;
    if (isMissing(cell)) return Number.NaN;
    const text = String(cell).trim();
    if (!known.has(text)) known.set(keep(text), known.size);
    return known.get(text) as number;
  }

  function refuse(cell: Scalar, value: number, position: number, column: number): never {
    const place = describeCell(records, position, column);
    if (!Number.isNaN(value)) {
      throw new InputError(
        `${quote(String(cell))} at ${place} is not finite. Correct it, or leave it empty if it is missing.`,
      );
    }
    if (options.isKernel) throw new InputError(`A kernel value is missing at ${place}. Fill it in.`);
    throw new InputError(
      `A value is missing at ${place}. Leave such rows out with --missing drop, ` +
        'or fill in the training mean with --missing mean.',
    );
  }

  let start = 0;
  const visit: RowVisitor = (cells, position) => {
    for (let k = 0, next = 0; k < columns.length; k++) {
      const cell = cells[columns[k]];
      for (let i = 0; i < widths[k]; i++) {
        const target = targets[next++];
        if (target < 0) continue;
        const item = isList(cell) ? cell[i] : cell;
        const mark = marks[k];
        const value = mark ? numberOf(item, mark) : placeOf(item, target);
        if (!Number.isFinite(value)) {
          if (!(allowsMissing && Number.isNaN(value))) refuse(item, value, position, columns[k]);
          hasGaps = true;
        }
        data[start + target] = value;
      }
    }
    start += count;
  };
  const isTable = (): boolean => numeric.length < columns.length || (hasGaps && (options.missing ?? 'keep') === 'keep');
  const levelsOf = (): FeatureRows['levels'] =>
    isTable() ? places.map((known) => (known ? [...known.keys()] : null)) : undefined;
  return { visit, result: { rows: profile.rows, columns: count, data }, levelsOf };
}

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
export function dropIncomplete({ rows, columns, data }: FeatureRows): {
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
  if (kept.length === 0) {
    throw new InputError('Every row has a missing value. Use --missing mean, or leave columns out with --ignore.');
  }
  return { complete: { rows: kept.length, columns, data: data.subarray(0, kept.length * columns) }, kept, dropped };
}
