import type { FloatMatrix, Floats } from '../contract.js';
import { type Numbers, strideOf } from '../layout.js';

// Below this length, making a subarray takes longer than a loop.
const SHORT = 32;

export function isSingle(array: Floats): boolean {
  return array.BYTES_PER_ELEMENT === 4;
}

function isShared(array: Numbers): boolean {
  return array.buffer[Symbol.toStringTag] === 'SharedArrayBuffer';
}

/** Copies `count` numbers between arrays of one type. */
export function copy(source: Numbers, from: number, target: Numbers, to: number, count: number): void {
  if (count >= SHORT) {
    // With shared memory, V8's `set` moves single bytes unless both sides are aligned alike to 8.
    const shift = source.byteOffset - target.byteOffset + (from - to) * source.BYTES_PER_ELEMENT;
    if (shift % 8 === 0 || !(isShared(source) || isShared(target))) {
      target.set(source.subarray(from, from + count), to);
      return;
    }
  }
  for (let i = 0; i < count; i++) target[to + i] = source[from + i];
}

/** Copies a block of a matrix to the start of `target`, with no gaps between its rows. */
export function loadBlock(
  target: Floats,
  matrix: FloatMatrix,
  top: number,
  left: number,
  height: number,
  width: number,
): void {
  const stride = strideOf(matrix);
  if (width === stride) copy(matrix.data, top * stride, target, 0, height * width);
  else for (let i = 0; i < height; i++) copy(matrix.data, (top + i) * stride + left, target, i * width, width);
}

/** The reverse of `loadBlock`. */
export function storeBlock(
  source: Floats,
  matrix: FloatMatrix,
  top: number,
  left: number,
  height: number,
  width: number,
): void {
  const stride = strideOf(matrix);
  if (width === stride) copy(source, 0, matrix.data, top * stride, height * width);
  else for (let i = 0; i < height; i++) copy(source, i * width, matrix.data, (top + i) * stride + left, width);
}
