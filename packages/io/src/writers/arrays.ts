import { checkChoice, InputError, quote } from '@mlrank/validate';
import { sizeOf, stridesOf } from '../formats/arrays/ndarray.js';
import { joinBytes } from '../sources/bytes.js';
import { bytesOf, npyHeader } from './npy.js';
import { csvLine } from './text.js';

/** One, two or three dimensions, stored with the last index moving fastest. */
export interface NumericArray {
  readonly shape: readonly number[];
  readonly data: ArrayLike<number>;
}

type Entry = readonly [name: string, array: NumericArray];

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);

const npyBytes = ({ shape, data }: NumericArray): Uint8Array =>
  joinBytes([npyHeader('<f8', shape), bytesOf(Float64Array.from(data))]);

/** A data element of a MAT-file: its type, its length, and its bytes padded to a multiple of 8. */
function matElement(type: number, bytes: Uint8Array): Uint8Array {
  return joinBytes([bytesOf(Uint32Array.of(type, bytes.length)), bytes, new Uint8Array(-bytes.length & 7)]);
}

function matVariable([name, { shape, data }]: Entry): Uint8Array {
  const [rows, columns = 1, pages = 1] = shape;
  const values = new Float64Array(data.length);
  for (let k = 0, at = 0; k < pages; k++) {
    for (let j = 0; j < columns; j++) for (let i = 0; i < rows; i++) values[at++] = data[(i * columns + j) * pages + k];
  }
  const [int8, int32, uint32, double, matrix, doubleClass] = [1, 5, 6, 9, 14, 6];
  const parts = [
    matElement(uint32, bytesOf(Uint32Array.of(doubleClass, 0))),
    matElement(int32, bytesOf(Uint32Array.from(shape.length === 1 ? [rows, 1] : shape))),
    matElement(int8, encode(name)),
    matElement(double, bytesOf(values)),
  ];
  return matElement(matrix, joinBytes(parts));
}

function matBytes(entries: readonly Entry[]): Uint8Array {
  const header = encode(`${'MATLAB 5.0 MAT-file, written by mlrank'.padEnd(116)}${'\0'.repeat(8)}\0\x01IM`);
  return joinBytes([header, ...entries.map(matVariable)]);
}

/** One array is a bare grid. Several, or one of three dimensions, have a line for each value. */
function* csvLines(entries: readonly Entry[]): Iterable<string> {
  const [[, first]] = entries;
  if (entries.length === 1 && first.shape.length < 3) {
    const [rows, columns = 1] = first.shape;
    for (let i = 0; i < rows; i++)
      yield csvLine(Array.from({ length: columns }, (_, j) => first.data[i * columns + j]));
    return;
  }
  yield csvLine(['array', 'row', 'column', 'page', 'value']);
  for (const [name, { shape, data }] of entries) {
    const strides = stridesOf(shape, 'C');
    for (let at = 0; at < data.length; at++) {
      const index = [0, 1, 2].map((axis) =>
        axis < shape.length ? (Math.floor(at / strides[axis]) % shape[axis]) + 1 : 1,
      );
      yield csvLine([name, ...index, data[at]]);
    }
  }
}

function checkEntry([name, array]: Entry): void {
  if (!/^[A-Za-z]\w{0,62}$/.test(name)) {
    throw new InputError(`An array cannot be named ${quote(name)}. Use a letter, then up to 62 letters, digits or _.`);
  }
  const shape = array?.shape;
  if (
    !Array.isArray(shape) ||
    shape.length < 1 ||
    shape.length > 3 ||
    !shape.every((n) => Number.isInteger(n) && n >= 0)
  ) {
    throw new InputError(`The shape of ${name} must be one, two or three whole numbers.`);
  }
  if (array.data?.length !== sizeOf(shape)) {
    throw new InputError(`${name} is said to be ${shape.join(' × ')}, but holds ${array.data?.length ?? 0} numbers.`);
  }
}

/** The bytes of a file that holds the named arrays as 64-bit floats. A .npy file holds exactly one. */
export async function encodeArrays(
  arrays: Readonly<Record<string, NumericArray>>,
  format: 'npy' | 'npz' | 'mat' | 'csv',
): Promise<Uint8Array> {
  checkChoice('format', format, ['npy', 'npz', 'mat', 'csv']);
  const entries = Object.entries(arrays);
  entries.forEach(checkEntry);
  if (entries.length === 0) throw new InputError('There is no array to write. Give at least one.');
  if (format === 'mat') return matBytes(entries);
  if (format === 'csv') return joinBytes(Array.from(csvLines(entries), encode));
  if (format === 'npy') {
    if (entries.length > 1)
      throw new InputError(`A .npy file holds one array, not ${entries.length}. Write .npz instead.`);
    return npyBytes(entries[0][1]);
  }
  const { zipSync } = await import('fflate');
  const files = Object.fromEntries(entries.map(([name, array]) => [`${name}.npy`, npyBytes(array)]));
  // A fixed date, so that the same arrays always give the same bytes.
  return zipSync(files, { level: 0, mtime: new Date(2000, 0, 1) });
}
