import { checkLimit } from '../limits.js';
import { damaged } from '../messages.js';
import { decodeNumbers, type NdArray, NUMBER_TYPES, type NumberType, sizeOf, stridesOf } from './ndarray.js';

/** IEEE 754 half precision: 1 bit of sign, 5 of exponent, 10 of fraction. */
function fromHalf(bits: number): number {
  const exponent = (bits >> 10) & 31;
  const fraction = (bits & 1023) / 1024;
  const sign = bits >> 15 ? -1 : 1;
  if (exponent === 31) return fraction === 0 ? sign * Infinity : Number.NaN;
  return sign * (exponent === 0 ? fraction / 16384 : ((1 + fraction) * (1 << exponent)) / 32768);
}

let halfTable: Float32Array | undefined;

function decodeHalves(stored: Uint16Array): Float32Array {
  halfTable ??= new Float32Array(2 ** 16).map((_, bits) => fromHalf(bits));
  const table = halfTable;
  const values = new Float32Array(stored.length);
  for (let i = 0; i < stored.length; i++) values[i] = table[stored[i]];
  return values;
}

function fromCodePoints(codes: Uint32Array, start: number, end: number): string {
  let text = '';
  for (let at = start; at < end; at++) {
    if (codes[at] > 0x10ffff) throw damaged('.npy');
    text += String.fromCodePoint(codes[at]);
  }
  return text;
}

/** Text of a fixed width, padded with zeros: UTF-32 for "U" and bytes for "S". */
function decodeTexts(bytes: Uint8Array, count: number, isUnicode: boolean, isBigEndian: boolean): string[] {
  checkLimit('rows', count);
  checkLimit('keptText', bytes.length);
  checkLimit('row', bytes.length / count || 0);
  const codes = isUnicode ? (decodeNumbers(bytes, 'u4', isBigEndian) as Uint32Array) : bytes;
  const width = codes.length / count;
  const utf8 = new TextDecoder();
  return Array.from({ length: count }, (_, i) => {
    const start = i * width;
    let end = start + width;
    while (end > start && codes[end - 1] === 0) end--;
    return codes instanceof Uint32Array ? fromCodePoints(codes, start, end) : utf8.decode(codes.subarray(start, end));
  });
}

/** A typed array must start at a multiple of its type's size, and a zip archive puts its files anywhere. */
function alignedData(bytes: Uint8Array, start: number, size: number): Uint8Array {
  const shift = (bytes.byteOffset + start) % size;
  if (shift > 0) bytes.copyWithin(start - shift, start);
  return bytes.subarray(start - shift, bytes.length - shift);
}

/** The array in a .npy file, or why it cannot be read. It takes the bytes over, and may move them. */
export function parseNpy(bytes: Uint8Array): NdArray | string {
  if (bytes.length < 12) throw damaged('.npy');
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(bytes.subarray(10, Math.min(start, 2 ** 16)));
  if (/'descr':\s*\[/.test(header)) return 'has named fields. Save a plain array of numbers instead.';
  const type = /'descr':\s*'([<>|=])([a-zA-Z])(\d*)/.exec(header);
  const order = /'fortran_order':\s*(True|False)/.exec(header);
  const lengths = /'shape':\s*\(([\d,L ]{0,200})\)/.exec(header);
  if (!type || !order || !lengths) throw damaged('.npy');
  const [, endian, letter, width] = type;
  if (letter === 'O') {
    return 'holds pickled Python objects, which are not safe to open. Save it again after .astype(float) or .astype(str).';
  }
  const code = letter === 'b' ? 'u1' : letter + width;
  const isText = letter === 'U' || letter === 'S';
  if (!isText && code !== 'f2' && !(code in NUMBER_TYPES)) {
    return `has the type ${code}, which cannot be read. Save it again after .astype(float).`;
  }
  const shape = (lengths[1].match(/\d+/g) ?? []).map(Number);
  const data = bytes.subarray(start);
  const itemSize = letter === 'b' ? 1 : Number(width) * (letter === 'U' ? 4 : 1);
  if (data.length !== sizeOf(shape) * itemSize) throw damaged('.npy');
  const layout = { shape, strides: stridesOf(shape, order[1] === 'True' ? 'Fortran' : 'C') };
  const isBigEndian = endian === '>';
  if (isText) return { ...layout, kind: 'text', values: decodeTexts(data, sizeOf(shape), letter === 'U', isBigEndian) };
  checkLimit('numbers', sizeOf(shape));
  const stored = decodeNumbers(
    alignedData(bytes, start, itemSize),
    code === 'f2' ? 'u2' : (code as NumberType),
    isBigEndian,
  );
  const values = code === 'f2' ? decodeHalves(stored as Uint16Array) : stored;
  return { ...layout, kind: 'number', values };
}
