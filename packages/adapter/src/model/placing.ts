import type { DenseMatrix } from '@mlrank/linalg';
import type { FloatMatrix, Floats } from '@mlrank/linalg/kernels';
import { addToEachRow, normalized, product, rowOf, scaled, squaredLengths } from '@mlrank/linalg/kernels';
import { fingerprints, isSameVector } from './fingerprint.js';
import { applyShift, type Features, type Shift } from './shift.js';

/** x̃ = (unit(x) − center) / scale */
export interface Centring {
  center: Floats;
  scale: number;
}

export interface Side extends Centring {
  shift: Omit<Shift, 'offsets'>;
}

/** Row i belongs to the document ids[i], for as long as its vector has that fingerprint. */
export interface OwnedOffsets {
  ids: string[];
  fingerprints: FloatMatrix;
  values: FloatMatrix;
}

/** A vector goes to unit(projection · shift(x̃) + offset). */
export interface Placing {
  inputs: number;
  features: Features;
  queries: Side;
  /** Absent where documents stay as they are. */
  documents?: Side;
  projection?: FloatMatrix;
  offsets?: OwnedOffsets;
}

/** How many documents were moved in each way. Those of the last two kinds get the maps alone. */
export interface OffsetCounts {
  withOffset: number;
  /** Their ids have offsets, but their vectors are no longer those that the offsets were learned for. */
  changed: number;
  /** New documents, and those that training gave no offset. */
  withoutOffset: number;
}

/** In place of the row of an offset. */
export const NO_OFFSET = -1;
const CHANGED = -2;

export function centre(units: FloatMatrix, { center, scale }: Centring): FloatMatrix {
  const rows = scaled(units, 1 / scale);
  addToEachRow(rows, -1 / scale, center);
  return rows;
}

/** For each of some documents, the row of its offset if its vector is the same. `slots` has the rows by id alone. */
export function confirmOffsets(offsets: OwnedOffsets, rows: DenseMatrix, slots: Int32Array): Int32Array {
  const found = fingerprints(normalized(rows));
  return slots.map((slot, row) =>
    slot < 0 || isSameVector(rowOf(found, row), rowOf(offsets.fingerprints, slot)) ? slot : CHANGED,
  );
}

export function countOffsets(slots: Int32Array): OffsetCounts {
  const [changed, withoutOffset] = [CHANGED, NO_OFFSET].map((kind) => slots.filter((slot) => slot === kind).length);
  return { withOffset: slots.length - changed - withoutOffset, changed, withoutOffset };
}

/** Moves rows of one side. `slots` gives each its offset. A row of zeros has no direction, and stays so. */
export function place(placing: Placing, side: Side, rows: DenseMatrix, slots?: Int32Array): DenseMatrix {
  const { features, projection, offsets } = placing;
  const units = normalized(rows);
  let moved = applyShift(side.shift, centre(units, side), features);
  if (projection) moved = product(moved, projection, { transposeB: true });
  if (offsets && slots) moved = applyShift({ own: 1, offsets: { slots, values: offsets.values } }, moved, features);
  squaredLengths(units).forEach((square, row) => {
    if (square === 0) rowOf(moved, row).fill(0);
  });
  return normalized(moved) as DenseMatrix;
}
