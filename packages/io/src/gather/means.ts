import type { Floats } from '../batches/batch.js';

// Sums are kept in these units, in which no table within the limits can overflow.
const UNIT: number = 2 ** -26;
const BLOCK_ROWS = 1024;

/** Adds four rows at a time, which is what makes a large matrix quick to check. */
function addFourRows(data: Floats, start: number, origins: Float64Array, sums: Float64Array): void {
  const { length } = sums;
  const second = start + length;
  const third = second + length;
  const fourth = third + length;
  for (let j = 0; j < length; j++)
    sums[j] += data[start + j] + data[second + j] + (data[third + j] + data[fourth + j]) - 4 * origins[j];
}

/** The means of the values that are not NaN. Summing differences from the first keeps a constant column exactly so. */
export class ColumnMeans {
  private readonly origins: Float64Array;
  private readonly sums: Float64Array;
  private readonly counts: Float64Array;
  private readonly block: Float64Array;

  constructor(private readonly columns: number) {
    this.origins = new Float64Array(columns).fill(Number.NaN);
    [this.sums, this.counts, this.block] = [0, 1, 2].map(() => new Float64Array(columns));
  }

  /** Returns whether all the values were finite. */
  private addEach(data: Floats, from: number, to: number): boolean {
    const { columns, origins, sums, counts } = this;
    let areFinite = true;
    for (let row = from; row < to; row++) {
      for (let j = 0; j < columns; j++) {
        const value = data[row * columns + j];
        if (!Number.isFinite(value)) areFinite = false;
        if (Number.isNaN(value)) continue;
        if (counts[j]++ === 0) origins[j] = value;
        sums[j] += value * UNIT - origins[j] * UNIT;
      }
    }
    return areFinite;
  }

  /** Adds the rows from `from` up to `to`, and returns whether all their values were finite. */
  add(data: Floats, from: number, to: number): boolean {
    const { columns, origins, sums, counts, block } = this;
    const odd = from + Math.min(to - from, (to - from) % 4 || 4);
    let areFinite = this.addEach(data, from, odd);
    for (let start = odd; start < to; start += BLOCK_ROWS) {
      const end = Math.min(to, start + BLOCK_ROWS);
      block.fill(0);
      for (let row = start; row < end; row += 4) addFourRows(data, row * columns, origins, block);
      if (!block.every(Number.isFinite)) {
        areFinite = this.addEach(data, start, end) && areFinite;
        continue;
      }
      for (let j = 0; j < columns; j++) {
        sums[j] += block[j] * UNIT;
        counts[j] += end - start;
      }
    }
    return areFinite;
  }

  result(): number[] {
    return Array.from(this.origins, (origin, j) => origin + this.sums[j] / this.counts[j] / UNIT);
  }
}
