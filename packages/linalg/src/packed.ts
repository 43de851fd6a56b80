import type { SavedFields } from '@mlrank/validate';
import type { FloatMatrix } from './backend/contract.js';
import { rowOf } from './float-rows.js';
import type { DenseMatrix } from './matrix.js';

/** A matrix as whole numbers: element (i, j) is scales[i] · integers[i · columns + j]. */
export interface PackedMatrix {
  bits: 8 | 16;
  columns: number;
  scales: number[];
  /** Signed, little-endian and in Base64. */
  integers: string;
}

const BYTES_AT_ONCE = 3 * 2 ** 12;

function toBase64(bytes: Uint8Array): string {
  const pieces: string[] = [];
  for (let at = 0; at < bytes.length; at += BYTES_AT_ONCE) {
    pieces.push(btoa(Reflect.apply(String.fromCharCode, null, bytes.subarray(at, at + BYTES_AT_ONCE))));
  }
  return pieces.join('');
}

function fromBase64(text: string): Uint8Array | undefined {
  try {
    const characters = atob(text);
    const bytes = new Uint8Array(characters.length);
    for (let at = 0; at < bytes.length; at++) bytes[at] = characters.charCodeAt(at);
    return bytes;
  } catch {
    return undefined;
  }
}

export function pack(matrix: FloatMatrix, bits: PackedMatrix['bits']): PackedMatrix {
  const { rows, columns } = matrix;
  const integers = new (bits === 8 ? Int8Array : Int16Array)(rows * columns);
  const scales = Array.from({ length: rows }, (_, i) => {
    const row = rowOf(matrix, i);
    let largest = 0;
    for (let j = 0; j < columns; j++) largest = Math.max(largest, Math.abs(row[j]));
    // With this many digits the largest element gets the largest integer, so packing again changes nothing.
    const scale = Number((largest / (2 ** (bits - 1) - 1)).toPrecision(7));
    for (let j = 0; j < columns; j++) integers[i * columns + j] = Math.round(row[j] / scale);
    return scale;
  });
  return { bits, columns, scales, integers: toBase64(new Uint8Array(integers.buffer)) };
}

/** Reads the matrix in the field `name`, which must have the given shape. */
export function unpack(owner: SavedFields, name: string, rows: number | undefined, columns: number): DenseMatrix {
  const fields = owner.object(name);
  const bits = fields.count('bits');
  if (bits !== 8 && bits !== 16) fields.refuse('bits', '8 or 16');
  if (fields.count('columns') !== columns) fields.refuse('columns', `${columns}`);
  const scales = fields.numbers('scales', rows);
  const length = scales.length * columns;
  const bytes = fromBase64(fields.text('integers'));
  if (bytes?.length !== (length * bits) / 8) return fields.refuse('integers', `${length} numbers in Base64`);
  const data = new Float64Array(new (bits === 8 ? Int8Array : Int16Array)(bytes.buffer as ArrayBuffer));
  for (let i = 0, at = 0; i < scales.length; i++) for (let j = 0; j < columns; j++) data[at++] *= scales[i];
  return { rows: scales.length, columns, data };
}
