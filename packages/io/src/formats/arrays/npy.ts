import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';
import type { Source } from '../../sources/source.js';
import {
  type ArrayFile,
  decodeNumbers,
  isNumberType,
  type NumberType,
  sizeOf,
  stridesOf,
  type Variable,
} from './ndarray.js';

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

/** The array in a .npy file, from its header; or why it cannot be read. */
export async function npyVariable(source: Source): Promise<Variable | string> {
  const { head } = source;
  if (head.length < 12) throw damaged('.npy');
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const start = head[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = new TextDecoder().decode(head.subarray(10, start));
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
  if (!isText && !isNumberType(code))
    return `has the type ${code}, which cannot be read. Save it again after .astype(float).`;
  const shape = (lengths[1].match(/\d+/g) ?? []).map(Number);
  const itemSize = letter === 'b' ? 1 : Number(width) * (letter === 'U' ? 4 : 1);
  if ((source.size ?? (await source.ranges()).size) !== start + sizeOf(shape) * itemSize) throw damaged('.npy');

  async function readItems(from: number, to: number): Promise<ArrayLike<number | string>> {
    const bytes = await (await source.ranges()).read(start + from * itemSize, start + to * itemSize);
    if (isText) return decodeTexts(bytes, to - from, letter === 'U', endian === '>');
    return decodeNumbers(bytes, code as NumberType, endian === '>');
  }
  const [kind, isFortran] = [isText ? 'text' : 'number', order[1] === 'True'] as const;
  const strides = stridesOf(shape, isFortran ? 'Fortran' : 'C');
  return {
    shape,
    kind,
    type: letter === 'b' ? 'boolean' : /[iu]/.test(letter) ? 'integer' : undefined,
    load: async () => ({ shape, strides, kind, values: await readItems(0, sizeOf(shape)) }),
    ...(!isFortran && { loadRows: (from, to) => readItems(from * strides[0], to * strides[0]) }),
  };
}

export async function openNpy(source: Source): Promise<ArrayFile> {
  return { isMatlab: false, variables: new Map([['', await npyVariable(source)]]) };
}
