// NumPy's .npy format, version 1.0, in pieces.
import { InputError } from '@mlrank/validate';
import type { Cell, Floats } from '../batches/batch.js';
import { joinBytes } from '../sources/bytes.js';
import { flatCell } from './flat-rows.js';
import { isGap, type OutputTable, type ValueField, type VectorField, vectorsOf } from './table.js';

const PIECE_LETTERS: number = 2 ** 18;

export const bytesOf = ({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array =>
  new Uint8Array(buffer, byteOffset, byteLength);

/** `type` is NumPy's code, such as <f8. */
export function npyHeader(type: string, shape: readonly number[]): Uint8Array {
  const fields = `{'descr': '${type}', 'fortran_order': False, 'shape': (${shape.join(', ')},), }`;
  // The data starts at a multiple of 64 bytes, after 10 bytes of signature, version and length.
  const header = `${fields.padEnd(Math.ceil((fields.length + 11) / 64) * 64 - 11)}\n`;
  const encoder = new TextEncoder();
  const start = Uint8Array.of(0x93, ...encoder.encode('NUMPY'), 1, 0, header.length % 256, header.length >> 8);
  return joinBytes([start, encoder.encode(header)]);
}

/** UTF-32, padded with zeros to the longest text. Unlike an array of objects, it loads without pickle. */
function* textArray(texts: readonly string[]): Iterable<Uint8Array> {
  const width = texts.reduce((most, text) => (text.length > most ? Math.max(most, [...text].length) : most), 1);
  yield npyHeader(`<U${width}`, [texts.length]);
  const height = Math.ceil(PIECE_LETTERS / width);
  for (let start = 0; start < texts.length; start += height) {
    const some = texts.slice(start, start + height);
    const codes = new Uint32Array(some.length * width);
    for (const [row, text] of some.entries()) {
      let at = row * width;
      for (const letter of text) codes[at++] = letter.codePointAt(0) as number;
    }
    yield bytesOf(codes);
  }
}

/** A column as an array of one dimension. Only floats and text have gaps, as NaN and "". A list is written as text. */
export function columnArray(field: ValueField, cells: readonly Cell[]): Iterable<Uint8Array> {
  if (field.type === 'text' || field.isList) return textArray(cells.map((cell) => String(flatCell(cell, field) ?? '')));
  const array = (type: string, values: ArrayBufferView): Uint8Array[] => [
    npyHeader(type, [cells.length]),
    bytesOf(values),
  ];
  if (field.type === 'number' || cells.some(isGap))
    return array(
      '<f8',
      Float64Array.from(cells, (cell) => Number(cell ?? Number.NaN)),
    );
  if (field.type === 'boolean') return array('|b1', Uint8Array.from(cells, Number));
  return array(
    '<i8',
    BigInt64Array.from(cells, (cell) => BigInt(cell as string | number)),
  );
}

/** The table's vectors as a matrix. */
export async function* vectorArray({ fields, batches, rows }: OutputTable): AsyncIterable<Uint8Array> {
  const index = fields.findIndex(({ type }) => type === 'vector');
  if (index < 0) throw new InputError('A .npy file holds vectors alone, and there are none. Write .npz instead.');
  const { width, bits } = fields[index] as VectorField;
  const Stored = bits === 32 ? Float32Array : Float64Array;
  const header = (height: number): Uint8Array => npyHeader(`<f${bits / 8}`, [height, width]);
  const held: Uint8Array[] = rows === undefined ? [] : [header(rows)];
  let count = 0;
  for await (const batch of batches) {
    const values: Floats = vectorsOf(batch, index);
    held.push(bytesOf(values instanceof Stored ? values : new Stored(values)));
    count += batch.rows;
    if (rows !== undefined) yield* held.splice(0);
  }
  if (rows === undefined) yield header(count);
  else if (count !== rows) throw new Error(`The table was said to have ${rows} rows, but it has ${count}.`);
  yield* held;
}
