// One array of a MAT-file.
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import { bytesOf, decodeNumbers, type NdArray, type NumberType, sizeOf, stridesOf } from './ndarray.js';

// The codes of MathWorks' "MAT-File Format", level 5.
const [UINT8, MATRIX, UTF8] = [2, 14, 16];
const [CELL_CLASS, CHAR_CLASS, SPARSE_CLASS, SINGLE_CLASS, LAST_NUMERIC_CLASS, OPAQUE_CLASS] = [1, 4, 5, 7, 15, 17];
const [LOGICAL_FLAG, COMPLEX_FLAG] = [0x200, 0x800];
const STORED_AS: Partial<Record<number, NumberType>> = {
  1: 'i1',
  2: 'u1',
  3: 'i2',
  4: 'u2',
  5: 'i4',
  6: 'u4',
  7: 'f4',
  9: 'f8',
  12: 'i8',
  13: 'u8',
  16: 'u1',
  17: 'u2',
  18: 'u4',
};
const PLAIN_ARRAYS = 'Save plain arrays: double(X) for numbers and cellstr(Y) for text.';

interface Element {
  readonly type: number;
  readonly bytes: Uint8Array;
  readonly isBigEndian: boolean;
}

function* elementsOf(bytes: Uint8Array, isBigEndian: boolean): Generator<Element, undefined> {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  for (let at = 0; at < bytes.length; ) {
    if (at + 8 > bytes.length) throw damaged('.mat');
    const tag = view.getUint32(at, !isBigEndian);
    // Up to four bytes of data fit beside their tag, with their length in its upper half.
    const isSmall = tag > 0xffff;
    const type = tag & 0xffff;
    const start = at + (isSmall ? 4 : 8);
    const length = isSmall ? tag >>> 16 : view.getUint32(at + 4, !isBigEndian);
    if (start + length > (isSmall ? at + 8 : bytes.length)) throw damaged('.mat');
    yield { type, bytes: bytes.subarray(start, start + length), isBigEndian };
    at += isSmall ? 8 : 8 + length + (-length & 7);
  }
}

function numbersIn(element: Element | undefined): ArrayLike<number> {
  const type = element && STORED_AS[element.type];
  if (!type || element.bytes.length % bytesOf(type) !== 0) throw damaged('.mat');
  return decodeNumbers(element.bytes, type, element.isBigEndian) as ArrayLike<number>;
}

function arrayOf(kind: NdArray['kind'], shape: readonly number[], values: NdArray['values']): NdArray {
  if (values.length !== sizeOf(shape)) throw damaged('.mat');
  return { kind, shape, strides: stridesOf(shape, 'Fortran'), values };
}

/** A character matrix has one text in each row, padded with spaces. */
function textRows(element: Element | undefined, shape: readonly number[]): NdArray {
  const rows = shape[0];
  const codes = numbersIn(element);
  checkLimit('rows', rows);
  checkLimit('row', codes.length / (rows || 1));
  const utf8 = new TextDecoder();
  const isUtf8 = element?.type === UTF8;
  // SciPy counts a matrix's width in characters, and Octave in bytes.
  const characters = isUtf8 && codes.length !== sizeOf(shape) ? [...utf8.decode(codes as Uint8Array)] : undefined;
  const width = (characters ?? codes).length / rows;
  if (rows > 0 && !Number.isInteger(width)) throw damaged('.mat');
  const texts = Array.from({ length: rows }, (_, i) => {
    const places = Array.from({ length: width }, (_, j) => i + j * rows);
    if (characters) return places.map((at) => characters[at]).join('');
    if (isUtf8) return utf8.decode(Uint8Array.from(places, (at) => codes[at]));
    if (places.some((at) => !Number.isInteger(codes[at]) || codes[at] < 0 || codes[at] > 0x10ffff))
      throw damaged('.mat');
    return places.map((at) => String.fromCodePoint(codes[at])).join('');
  });
  return arrayOf(
    'text',
    [rows],
    texts.map((text) => text.trimEnd()),
  );
}

/** Compressed sparse columns: row indices, the start of each column, values. */
function denseOf(parts: Iterator<Element, undefined>, { shape: [rows, columns], flags }: Header): Float64Array {
  const [rowOf, starts] = [0, 1].map(() => numbersIn(parts.next().value));
  const element = parts.next().value;
  // MATLAB stores a logical's values as bytes, under the tag for doubles.
  const isBytes = element && flags & LOGICAL_FLAG && element.type === 9 && element.bytes.length < 8 * starts[columns];
  const stored = numbersIn(isBytes ? { ...element, type: UINT8 } : element);
  if (starts.length !== columns + 1 || !(starts[columns] <= Math.min(rowOf.length, stored.length)))
    throw damaged('.mat');
  const values = new Float64Array(rows * columns);
  for (let j = 0; j < columns; j++) {
    if (!(starts[j] >= 0 && starts[j] <= starts[j + 1] && starts[j + 1] <= starts[columns])) throw damaged('.mat');
    for (let k = starts[j]; k < starts[j + 1]; k++) {
      if (!(rowOf[k] >= 0 && rowOf[k] < rows)) throw damaged('.mat');
      values[rowOf[k] + j * rows] = stored[k];
    }
  }
  return values;
}

function cellsOf(parts: Iterable<Element>, shape: readonly number[], depth: number): NdArray | string {
  checkLimit('nesting', depth);
  checkLimit('cellArray', sizeOf(shape));
  const cells: NdArray[] = [];
  for (const { type, bytes, isBigEndian } of parts) {
    if (type !== MATRIX || cells.length === sizeOf(shape)) throw damaged('.mat');
    const cell = parseMatrix(bytes, isBigEndian, depth);
    if (typeof cell === 'string') return cell;
    cells.push(cell);
  }
  return arrayOf('cell', shape, cells);
}

interface Header extends Pick<NdArray, 'shape' | 'kind'> {
  readonly name: string;
  readonly flags: number;
  /** Why the array cannot be read. */
  readonly refusal?: string;
}

function headerOf(parts: Iterator<Element, undefined>): Header {
  const flags = numbersIn(parts.next().value)[0];
  const arrayClass = flags & 0xff;
  const lengths = arrayClass === OPAQUE_CLASS ? [0, 0] : numbersIn(parts.next().value);
  if (lengths.length < 2 || lengths.length > 32) throw damaged('.mat');
  const shape = Array.from(lengths);
  if (!shape.every((length) => Number.isInteger(length) && length >= 0)) throw damaged('.mat');
  const name = new TextDecoder().decode(parts.next().value?.bytes.subarray(0, 256));
  const kind = arrayClass === CELL_CLASS ? 'cell' : arrayClass === CHAR_CLASS ? 'text' : 'number';
  const header = { name, flags, shape, kind } as const;
  if (kind === 'number' && (arrayClass < CHAR_CLASS || arrayClass > LAST_NUMERIC_CLASS))
    return { ...header, refusal: `holds a struct, table, string, categorical or other object. ${PLAIN_ARRAYS}` };
  return flags & COMPLEX_FLAG ? { ...header, refusal: 'holds complex numbers. Save real ones.' } : header;
}

/** What the first bytes of an array say of it. */
export const parseHeader = (bytes: Uint8Array, isBigEndian: boolean): Header =>
  headerOf(elementsOf(bytes, isBigEndian));

/** The array in these bytes, or why it cannot be read. */
export function parseMatrix(bytes: Uint8Array, isBigEndian: boolean, depth = 0): NdArray | string {
  if (bytes.length === 0) return arrayOf('number', [0, 0], []);
  const parts = elementsOf(bytes, isBigEndian);
  const header = headerOf(parts);
  const { shape, kind, flags, refusal } = header;
  if (refusal) return refusal;
  if (kind === 'cell') return cellsOf(parts, shape, depth + 1);
  if (kind === 'text') return textRows(parts.next().value, shape);
  checkLimit('numbers', sizeOf(shape));
  if ((flags & 0xff) === SPARSE_CLASS) return arrayOf('number', shape, denseOf(parts, header));
  // Whole numbers are often stored in a narrower type than their class.
  const values = numbersIn(parts.next().value);
  const isNarrowed = (flags & 0xff) === SINGLE_CLASS && !(values instanceof Float32Array);
  return arrayOf('number', shape, isNarrowed ? new Float32Array(values) : values);
}
