import { InputError } from '@mlrank/validate';
import { byteCount, bytesOf, checkSize, type ElementType, type Tensor } from '../tensor.js';

export interface Arrays {
  /** In 64-bit floats unless they say otherwise. */
  tensors: Record<string, Tensor & { type?: ElementType }>;
  /** Lines of NumPy that make Z from the rows X and the tensors t. */
  formula: string[];
  metadata?: Record<string, string>;
}

export const UNIT = 'unit = lambda A: A / np.maximum(np.linalg.norm(A, axis=-1, keepdims=True), 1e-300)';

// The reference library refuses a longer header.
const LONGEST_HEADER = 1e8;

/** The length of a JSON header, that header, and the tensors end to end. */
export function safetensorsBytes(arrays: Arrays, metadata: Record<string, string>): Uint8Array {
  // Wide elements come first, so that every tensor is aligned.
  const tensors = Object.entries(arrays.tensors)
    .map(([name, { type = 'F64', ...tensor }]) => ({ name, type, ...tensor }))
    .sort((a, b) => Number(a.type === 'F32') - Number(b.type === 'F32'));
  const fields: Record<string, object> = {
    __metadata__: { ...metadata, ...arrays.metadata, formula: arrays.formula.join('\n') },
  };
  let size = 0;
  for (const tensor of tensors) {
    fields[tensor.name] = { dtype: tensor.type, shape: tensor.shape, data_offsets: [size, size + byteCount(tensor)] };
    size += byteCount(tensor);
  }
  const header = new TextEncoder().encode(JSON.stringify(fields));
  const length = 8 * Math.ceil(header.length / 8);
  if (length > LONGEST_HEADER)
    throw new InputError('The ids and names take over 100 MB, which safetensors does not allow. Write json.');
  checkSize(length + size);

  const bytes = new Uint8Array(8 + length + size);
  new DataView(bytes.buffer).setBigUint64(0, BigInt(length), true);
  bytes.fill(' '.charCodeAt(0), 8, 8 + length).set(header, 8);
  let at = 8 + length;
  for (const tensor of tensors) {
    bytes.set(bytesOf(tensor), at);
    at += byteCount(tensor);
  }
  return bytes;
}
