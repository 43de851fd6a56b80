// Moved rows, made on request a slice at a time.
import { inOrderOf } from '@mlrank/columns';
import { type DenseMatrix, indexRange, type RowSource, setBlock, zeros } from '@mlrank/linalg';
import { slices } from '@mlrank/linalg/kernels';
import { describeValue, InputError } from '@mlrank/validate';
import type { AdapterContents } from './adapter-file.js';
import { confirmOffsets, NO_OFFSET, type OwnedOffsets, type Placing, place, type Side } from './placing.js';

export type Ids = ArrayLike<string | number>;

/** Vectors with the adapter's columns, which are found by name if both have names. */
export function vectorsFor(
  { placing: { inputs }, featureNames }: AdapterContents,
  given: RowSource,
  names: readonly string[] | undefined,
  owner: string,
): RowSource {
  // Vectors that are too short get the better advice below.
  const source = given.columns < inputs ? given : inOrderOf(featureNames, given, names, owner);
  const { rows, columns } = source;
  if (columns === inputs || rows === 0) return source;
  throw new InputError(
    `Each vector of ${owner} has ${columns} numbers, but the adapter was trained on ${inputs}. ` +
      'Give vectors as the same encoder makes them, not ones that were already moved.',
  );
}

/** A length that overflows or underflows would leave the row without a direction. */
export function withSafeLengths(rows: DenseMatrix): DenseMatrix {
  const { columns, data } = rows;
  for (let start = 0; start < data.length; start += columns) {
    let largest = 0;
    for (let at = start; at < start + columns; at++) largest = Math.max(largest, Math.abs(data[at]));
    if (largest > 1e100 || (largest > 0 && largest < 1e-100))
      for (let at = start; at < start + columns; at++) data[at] /= largest;
  }
  return rows;
}

const slotsByOwner = new WeakMap<OwnedOffsets, Map<string, number>>();

/** The row of each document's offset, or a negative number that says why it has none. */
export function findOffsets({ offsets }: Placing, source: RowSource, ids: Ids | undefined): Int32Array {
  if (ids !== undefined && (typeof ids !== 'object' || ids?.length !== source.rows)) {
    const found =
      typeof ids === 'object' && ids?.length !== undefined ? `there are ${ids.length}` : `ids is ${describeValue(ids)}`;
    throw new InputError(`${source.rows} documents need as many ids, but ${found}. Give one id for each row.`);
  }
  const slots = new Int32Array(source.rows).fill(NO_OFFSET);
  if (!offsets || !ids) return slots;
  const byId = slotsByOwner.get(offsets) ?? new Map(offsets.ids.map((id, slot) => [id, slot]));
  slotsByOwner.set(offsets, byId);
  const known = indexRange(0, source.rows).filter((row) => byId.has(String(ids[row])));
  for (const rows of slices(known, source.columns)) {
    const claimed = rows.map((row) => byId.get(String(ids[row])) as number);
    confirmOffsets(offsets, withSafeLengths(source.gather(rows)), claimed).forEach((slot, at) => {
      slots[rows[at]] = slot;
    });
  }
  return slots;
}

/** Without a side, the rows stay as they are. */
export function movedSource(
  placing: Placing,
  side: Side | undefined,
  source: RowSource,
  slots?: Int32Array,
): RowSource {
  if (!side) return source;
  const columns = placing.projection?.rows ?? placing.inputs;
  return {
    rows: source.rows,
    columns,
    gather(indices): DenseMatrix {
      const result = zeros(indices.length, columns);
      let top = 0;
      for (const rows of slices(Int32Array.from(indices), source.columns)) {
        const own = slots && rows.map((row) => slots[row]);
        setBlock(result, top, 0, place(placing, side, withSafeLengths(source.gather(rows)), own));
        top += rows.length;
      }
      return result;
    },
  };
}

export const gatherAll = (source: RowSource): DenseMatrix => source.gather(indexRange(0, source.rows));
