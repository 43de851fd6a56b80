/**
 * Rows as a file reader gives them. A gap is NaN. A column of text holds places in its `levels`, which are that file's
 * own; a column of numbers has null there.
 */
export interface Table {
  readonly rows: number;
  readonly columns: number;
  readonly data: Float64Array | Float32Array;
  readonly levels?: readonly (readonly string[] | null)[];
}

/** Whether the rows may hold text or gaps. */
export const isTable = (rows: unknown): rows is Required<Table> =>
  typeof rows === 'object' && rows !== null && Array.isArray((rows as Table).levels);

/** The cells of one column that are not gaps. */
export function presentValues({ rows, columns, data }: Table, column: number): Float64Array {
  const values = new Float64Array(rows);
  let count = 0;
  for (let at = column; at < data.length; at += columns) if (!Number.isNaN(data[at])) values[count++] = data[at];
  return values.subarray(0, count);
}
