import type { Batch, BatchColumn, BatchReader, Floats, ListColumn } from './batch.js';
import { matrixField } from './fields.js';

/** Element (i, j) is values[i · down + j · across]. Floats that are already row by row are not copied. */
export function rowByRow(
  values: ArrayLike<unknown>,
  rows: number,
  columns: number,
  [down, across]: readonly number[],
): Floats {
  const isFloat = values instanceof Float32Array || values instanceof Float64Array;
  if (isFloat && down === columns && across === 1) return values;
  const data = new (values instanceof Float32Array ? Float32Array : Float64Array)(rows * columns);
  // A few rows at a time, so that neither array is walked against its grain for long.
  for (let top = 0; top < rows; top += 16) {
    const bottom = Math.min(rows, top + 16);
    for (let j = 0; j < columns; j++)
      for (let i = top; i < bottom; i++) data[i * columns + j] = values[i * down + j * across] as number;
  }
  return data;
}

function columnsOf({ values, offsets }: ListColumn, rows: number, width: number): BatchColumn[] {
  const turned = rowByRow(values.subarray(offsets[0]), width, rows, [1, width]);
  return Array.from({ length: width }, (_, j) => ({
    kind: 'number',
    values: turned.subarray(j * rows, (j + 1) * rows),
  }));
}

/** The same table with a field for each column of its matrix, so that they can be told apart. */
export function withSpreadMatrix(reader: BatchReader): BatchReader {
  const { fields } = reader;
  if (!fields.some(({ role }) => role === 'matrix')) return reader;
  return {
    ...reader,
    fields: fields.flatMap((field) =>
      field.role === 'matrix' ? Array.from({ length: field.width ?? 0 }, (_, item) => matrixField(field, item)) : field,
    ),
    async *batches(): AsyncIterable<Batch> {
      for await (const batch of reader.batches()) {
        const columns = fields.flatMap(({ role, width = 0 }, j) =>
          role === 'matrix' ? columnsOf(batch.columns[j] as ListColumn, batch.rows, width) : [batch.columns[j]],
        );
        yield { ...batch, columns };
      }
    },
  };
}
