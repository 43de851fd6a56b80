// safetensors: the length of a JSON header, the header, and then the tensors, little-endian and row by row.
import type { Scalar } from '../../batches/batch.js';
import { checkLimit } from '../../limits.js';
import { damaged, parsedBy } from '../../messages.js';
import { partOf, type Ranges } from '../../sources/source.js';
import {
  type ArrayFile,
  bytesOf,
  decodeNumbers,
  type NumberType,
  sizeOf,
  stridesOf,
  type Variable,
} from './ndarray.js';

interface TensorEntry {
  dtype: string;
  shape: number[];
  data_offsets: [start: number, end: number];
}

/** How each type is stored. */
const TYPES = new Map<string, NumberType>(
  Object.entries({
    F64: 'f8',
    F32: 'f4',
    F16: 'f2',
    BF16: 'u2',
    I64: 'i8',
    I32: 'i4',
    I16: 'i2',
    I8: 'i1',
    U64: 'u8',
    U32: 'u4',
    U16: 'u2',
    U8: 'u1',
    BOOL: 'u1',
  } as const),
);

/** A bfloat16 is the upper half of a 32-bit float. */
function decodeBfloats(halves: Uint16Array): Float32Array {
  const bits = new Uint32Array(halves.length);
  for (let i = 0; i < halves.length; i++) bits[i] = halves[i] << 16;
  return new Float32Array(bits.buffer);
}

const areSizes = (values: unknown): boolean =>
  Array.isArray(values) && values.every((value) => Number.isSafeInteger(value) && value >= 0);

function tensor({ dtype, shape, data_offsets: offsets }: TensorEntry, data: Ranges): Variable | string {
  if (!/^\w{1,20}$/.test(dtype ?? '') || !areSizes(shape) || !areSizes(offsets) || !(offsets[1] <= data.size))
    throw damaged('safetensors');
  checkLimit('nesting', shape.length);
  const type = TYPES.get(dtype);
  if (!type) return `has the type ${dtype}, which cannot be read. Save it again as 32-bit floats.`;
  const [start, end] = offsets;
  if (end - start !== sizeOf(shape) * bytesOf(type)) throw damaged('safetensors');
  const read = async (from: number, to: number): Promise<ArrayLike<Scalar>> => {
    const stored = decodeNumbers(
      await data.read(start + from * bytesOf(type), start + to * bytesOf(type)),
      type,
      false,
    );
    return dtype === 'BF16' ? decodeBfloats(stored as Uint16Array) : stored;
  };
  return {
    shape,
    kind: 'number',
    type: dtype === 'BOOL' ? 'boolean' : /^[IU]/.test(dtype) ? 'integer' : undefined,
    load: async () => ({ shape, strides: stridesOf(shape, 'C'), kind: 'number', values: await read(0, sizeOf(shape)) }),
    ...(shape.length === 2 && { loadRows: (first: number, last: number) => read(first * shape[1], last * shape[1]) }),
  };
}

export function openSafetensors(file: Ranges): Promise<ArrayFile> {
  return parsedBy('safetensors', async () => {
    const dataStart = 8 + Number(new BigUint64Array((await file.read(0, 8)).buffer)[0]);
    if (dataStart > file.size) throw damaged('safetensors');
    checkLimit('document', dataStart);
    const { __metadata__: _notes, ...entries } = JSON.parse(new TextDecoder().decode(await file.read(8, dataStart)));
    const data = partOf(file, dataStart, file.size - dataStart);
    const variables = Object.entries<TensorEntry>(entries).map(([name, entry]) => [name, tensor(entry, data)] as const);
    return { variables: new Map(variables), isMatlab: false };
  });
}
