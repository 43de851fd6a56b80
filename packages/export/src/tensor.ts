import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { InputError } from '@mlrank/validate';

/** The names are those of safetensors. */
export type ElementType = 'F32' | 'F64' | 'I64';

/** Numbers with the last index moving fastest. */
export interface Tensor {
  shape: number[];
  data: ArrayLike<number>;
}

export interface TypedTensor extends Tensor {
  type: ElementType;
}

export const scalar = (value: number): Tensor => ({ shape: [], data: [value] });
export const vector = (data: ArrayLike<number>): Tensor => ({ shape: [data.length], data });
export const matrix = ({ rows, columns, data }: FloatMatrix): Tensor => ({ shape: [rows, columns], data });

// Protocol Buffers end here, and so do the arrays of some JavaScript engines.
const MOST_BYTES: number = 2 ** 31 - 2 ** 24;

export const byteCount = ({ type, data }: TypedTensor): number => data.length * (type === 'F32' ? 4 : 8);

export function checkSize(bytes: number, cure = 'Train with fewer dimensions or features.'): void {
  if (bytes > MOST_BYTES)
    throw new InputError(`The file would take ${(bytes / 1e9).toFixed(1)} GB, and 2 GB is the most. ${cure}`);
}

/** Little-endian, as both formats are and as every platform of Node's that we build for is. */
export function bytesOf({ type, data }: TypedTensor): Uint8Array {
  const values =
    type === 'I64'
      ? BigInt64Array.from(Array.from(data, BigInt))
      : new (type === 'F32' ? Float32Array : Float64Array)(data);
  return new Uint8Array(values.buffer);
}
