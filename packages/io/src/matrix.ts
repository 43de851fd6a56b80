/** A matrix stored row by row. A file of 32-bit floats stays 32-bit. */
export interface FeatureRows {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array | Float32Array;
  /** Only if there is text or a gap, which is NaN. A column of text holds places in its list; one of numbers has null. */
  readonly levels?: readonly (readonly string[] | null)[];
}

/** Element (i, j) is values[i · down + j · across]. Floats that are already row by row are not copied. */
export function toFeatureRows(
  values: ArrayLike<number>,
  rows: number,
  columns: number,
  [down, across]: readonly number[],
): FeatureRows {
  const isFloat = values instanceof Float32Array || values instanceof Float64Array;
  if (isFloat && down === columns && across === 1) return { rows, columns, data: values };
  const data = new (values instanceof Float32Array ? Float32Array : Float64Array)(rows * columns);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) data[at++] = values[i * down + j * across];
  }
  return { rows, columns, data };
}

/**
 * For each column, how many values are not NaN, and their mean, which is not finite if one of them is not.
 * Summing differences from the first keeps a constant column exactly constant.
 */
export function summarizeColumns({ rows, columns, data }: FeatureRows): { counts: Int32Array; means: number[] } {
  const firsts = new Float64Array(columns).map((_, j) => {
    let at = j;
    while (Number.isNaN(data[at])) at += columns;
    return data[at];
  });
  const shares = firsts.map((first) => first / rows);
  const sums = new Float64Array(columns);
  const counts = new Int32Array(columns).fill(rows);
  // A call for each row lets the engine optimise the loop as a whole function, which is quicker.
  const addRow = (start: number): void => {
    for (let j = 0; j < columns; j++) {
      const value = data[start + j];
      if (Number.isNaN(value)) counts[j]--;
      else sums[j] += value / rows - shares[j];
    }
  };
  for (let i = 0; i < rows; i++) addRow(i * columns);
  return { counts, means: Array.from(sums, (sum, j) => firsts[j] + sum * (rows / counts[j])) };
}
