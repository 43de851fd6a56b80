import { indexRange } from '@mlrank/linalg';
import {
  addRows,
  addToEachRow,
  asRow,
  backend,
  blank,
  type FloatMatrix,
  type Floats,
  normalized,
  product,
  scaled,
} from '@mlrank/linalg/kernels';

/** Rows that belong to some of the documents. Document j has row slots[j], or none if that is −1. */
export interface Offsets {
  slots: Int32Array;
  values: FloatMatrix;
}

/** What is computed from a vector x to be multiplied by a shift's matrices. Every shift of a side has the same. */
export interface Features {
  /** For wide vectors: the principal axes, as rows. The map acts on x's coordinates along them. */
  axes?: FloatMatrix;
  /** Judged queries of length 1, with which the memory compares x. */
  landmarks?: FloatMatrix;
}

/** own·x + constant + coordinates(x)·map + likeness(x)·memory + offset. Shifts add up field by field. */
export interface Shift {
  own?: number;
  constant?: Floats;
  map?: FloatMatrix;
  memory?: FloatMatrix;
  offsets?: Offsets;
}

export function coordinates(rows: FloatMatrix, { axes }: Features): FloatMatrix {
  return axes ? product(rows, axes, { transposeB: true }) : rows;
}

/** Saved files depend on it. */
export const SHARPNESS = 6;

/** exp(sharpness·(cos(x, landmark) − 1)) for each row and landmark. */
export function likeness(rows: FloatMatrix, landmarks: FloatMatrix): FloatMatrix {
  const cosines = product(normalized(rows), landmarks, { transposeB: true });
  const { data } = cosines;
  for (let at = 0; at < data.length; at++) data[at] = Math.exp(SHARPNESS * (data[at] - 1));
  return cosines;
}

/** `documents` says which document each row is, for the offsets. By default row j is document j. */
export function applyShift(shift: Shift, rows: FloatMatrix, features: Features, documents?: Int32Array): FloatMatrix {
  const { own = 0, constant, map, memory, offsets } = shift;
  const result = scaled(rows, own);
  if (constant) addToEachRow(result, 1, constant);
  if (map) backend().product(coordinates(rows, features), map, result, { add: true });
  if (memory) backend().product(likeness(rows, features.landmarks as FloatMatrix), memory, result, { add: true });
  if (offsets) {
    const slotOf = (row: number): number => offsets.slots[documents ? documents[row] : row] ?? -1;
    const moved = indexRange(0, rows.rows).filter((row) => slotOf(row) >= 0);
    addRows(result, 1, offsets.values, moved.map(slotOf), moved);
  }
  return result;
}

function sumOffsets(terms: readonly [number, Offsets][]): Offsets {
  const [[, first]] = terms;
  let count = 0;
  const slots = first.slots.map((_, at) => (terms.some(([, each]) => each.slots[at] >= 0) ? count++ : -1));
  const values = blank(count, first.values.columns);
  for (const [weight, each] of terms) {
    const held = indexRange(0, slots.length).filter((at) => each.slots[at] >= 0);
    const [from, to] = [each.slots, slots].map((list) => held.map((at) => list[at]));
    addRows(values, weight, each.values, from, to);
  }
  return { slots, values };
}

function sumMatrices(terms: readonly [number, FloatMatrix][]): FloatMatrix | undefined {
  const sum = terms[0] && blank(terms[0][1].rows, terms[0][1].columns);
  for (const [weight, matrix] of terms) addRows(sum, weight, matrix);
  return sum;
}

/** Σ weight·shift, in 32 bits. */
export function sumShifts(terms: readonly (readonly [weight: number, shift: Shift | undefined])[]): Shift {
  const having = <K extends keyof Shift>(field: K): [number, NonNullable<Shift[K]>][] =>
    terms.flatMap(([weight, shift]) => (weight !== 0 && shift?.[field] ? [[weight, shift[field]]] : []));
  const offsets = having('offsets');
  return {
    own: having('own').reduce((sum, [weight, own]) => sum + weight * own, 0),
    constant: sumMatrices(having('constant').map(([weight, row]) => [weight, asRow(row)]))?.data,
    map: sumMatrices(having('map')),
    memory: sumMatrices(having('memory')),
    offsets: offsets.length > 0 ? sumOffsets(offsets) : undefined,
  };
}
