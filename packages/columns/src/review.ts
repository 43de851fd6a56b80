// Columns of numbers that would mislead a metric.
import type { RowSource } from '@mlrank/linalg';
import { rowAt } from '@mlrank/linalg/kernels';

const FEWEST_ROWS = 10;
// A few cells are wild if a gap this many times the range of all the others lies between them. A heavy tail has none.
const WILD_GAP = 10;
const WILD_SHARE = 0.02;
// Where nearly all the other cells are equal, as in counts of rare events, their range says nothing.
const MOST_EQUAL = 0.75;
const MOST_NAMED = 3;

/** The farthest wild value of a column, and how many are wild. */
function findWild(sorted: Float64Array, most: number): { value: number; count: number } | undefined {
  const last = sorted.length - 1;
  const quarter = Math.floor((sorted.length * (1 - MOST_EQUAL)) / 2);
  if (sorted[quarter] === sorted[last - quarter]) return undefined;
  const core = sorted[last - most] - sorted[most];
  let [low, high] = [most, last - most];
  while (low > 0 && sorted[low] - sorted[low - 1] <= WILD_GAP * Math.max(core, sorted[high] - sorted[low])) low--;
  while (high < last && sorted[high + 1] - sorted[high] <= WILD_GAP * (sorted[high] - sorted[low])) high++;
  const count = low + last - high;
  if (count === 0) return undefined;
  return { value: sorted[low] - sorted[0] > sorted[last] - sorted[high] ? sorted[0] : sorted[last], count };
}

/** For each column: its range and mean, and how many of its steps from row to row are +1, or are no rise. */
function scan(source: RowSource): Record<'lows' | 'highs' | 'means' | 'ones' | 'falls', Float64Array> {
  const { rows, columns } = source;
  const first = Float64Array.from(rowAt(source, 0));
  const [lows, highs, previous] = [first.slice(), first.slice(), first.slice()];
  const [sums, ones, falls] = [first.slice(), new Float64Array(columns), new Float64Array(columns)];
  const addRow = (values: ArrayLike<number>): void => {
    for (let j = 0; j < columns; j++) {
      const value = values[j];
      if (value < lows[j]) lows[j] = value;
      if (value > highs[j]) highs[j] = value;
      sums[j] += value;
      ones[j] += Number(value - previous[j] === 1);
      falls[j] += Number(value <= previous[j]);
      previous[j] = value;
    }
  };
  for (let row = 1; row < rows; row++) addRow(rowAt(source, row));
  return { lows, highs, means: sums.map((sum) => sum / rows), ones, falls };
}

/** Whether each column is worth sorting. With a wild cell, nearly all the others crowd about the mean, and not on one value. */
function findSuspects(source: RowSource, { lows, highs, means }: ReturnType<typeof scan>, most: number): boolean[] {
  const { rows, columns } = source;
  const reach = lows.map((low, j) => (highs[j] - low) * (1 / WILD_GAP + most / rows));
  const [far, lowest] = [new Int32Array(columns), new Int32Array(columns)];
  const addRow = (values: ArrayLike<number>): void => {
    for (let j = 0; j < columns; j++) {
      far[j] += Number(Math.abs(values[j] - means[j]) > reach[j]);
      lowest[j] += Number(values[j] === lows[j]);
    }
  };
  for (let row = 0; row < rows; row++) addRow(rowAt(source, row));
  return Array.from(far, (count, j) => count <= 2 * most && lowest[j] < MOST_EQUAL * rows);
}

/** Warnings of running numbers and wild cells, among the columns that `nameOf` names. */
export function reviewNumbers(
  source: RowSource,
  nameOf: (column: number) => string | undefined,
  placeOf: (row: number) => string,
): string[] {
  const { rows, columns } = source;
  if (rows < FEWEST_ROWS) return [];
  const found = scan(source);
  const { ones, falls } = found;
  const most = Math.max(2, Math.floor(WILD_SHARE * rows));
  const suspects = findSuspects(source, found, most);
  const [running, wild]: string[][] = [[], []];
  for (let j = 0; j < columns; j++) {
    const name = nameOf(j);
    if (name === undefined) continue;
    if (falls[j] === 0 && 2 * ones[j] >= rows) {
      running.push(
        `${name} counts up from row to row, so it tells only a row's place in the file. Leave it out, or name it as the id.`,
      );
    }
    if (wild.length === MOST_NAMED || !suspects[j]) continue;
    const values = Float64Array.from({ length: rows }, (_, row) => rowAt(source, row)[j]);
    const cell = findWild(values.slice().sort(), most);
    if (!cell) continue;
    wild.push(
      `${name} has ${cell.value} at ${placeOf(values.indexOf(cell.value))}${cell.count > 1 ? `, one of ${cell.count} values` : ','} far from all the rest. ` +
        'That can hide what the column tells. Correct it, or leave the cell empty if it stands for a missing value.',
    );
  }
  return [...running.slice(0, MOST_NAMED), ...wild];
}
