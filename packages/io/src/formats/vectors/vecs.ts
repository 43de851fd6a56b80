// .fvecs, .ivecs and .bvecs, of the TEXMEX sets and FAISS: each row is its length, as a 32-bit integer, then its values.
import { InputError } from '@mlrank/validate';
import { type Batch, type BatchReader, batchRows } from '../../batches/batch.js';
import { vectorColumn } from '../../batches/build.js';
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import type { Ranges } from '../../sources/source.js';

/** How the values are stored, and the floats that hold them exactly. */
const KINDS = {
  fvecs: [Float32Array, Float32Array],
  ivecs: [Int32Array, Float64Array],
  bvecs: [Uint8Array, Float32Array],
} as const;

export type VecsKind = keyof typeof KINDS;

export async function openVecs(file: Ranges, kind: VecsKind): Promise<BatchReader> {
  const [Stored, Values] = KINDS[kind];
  const [width] = new Int32Array((await file.read(0, 4)).buffer);
  const rowBytes = 4 + width * Stored.BYTES_PER_ELEMENT;
  const rows = file.size / rowBytes;
  if (width < 1 || !Number.isInteger(rows)) throw damaged(`.${kind}`);
  checkLimit('columns', width);

  async function readBatch(start: number, count: number): Promise<Batch> {
    const { buffer } = await file.read(start * rowBytes, (start + count) * rowBytes);
    const view = new DataView(buffer);
    const values = new Values(count * width);
    for (let row = 0; row < count; row++) {
      const length = view.getInt32(row * rowBytes, true);
      if (length !== width) {
        throw new InputError(
          `Row ${start + row + 1} is said to have ${length} values, but row 1 has ${width}. Copy or save the file again.`,
        );
      }
      values.set(new Stored(buffer, row * rowBytes + 4, width), row * width);
    }
    return { rows: count, columns: [vectorColumn(values, count, width)], positionOf: (row) => start + row + 1 };
  }
  return {
    fields: [{ role: 'matrix', width }],
    unit: 'row',
    rows,
    numbers: rows * width,
    async *batches(): AsyncIterable<Batch> {
      const height = batchRows(width);
      for (let start = 0; start < rows; start += height) yield await readBatch(start, Math.min(height, rows - start));
    },
  };
}
