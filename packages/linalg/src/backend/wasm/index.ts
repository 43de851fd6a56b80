import { addScaledInLoop, dotInLoop } from '../../loops.js';
import { checked } from '../checked.js';
import type { Backend } from '../contract.js';
import { cholesky, eigen, invertLower } from './decompositions.js';
import { product } from './product.js';
import { keepBest } from './selection.js';
import { addRows, pairProducts } from './sparse.js';

/** The back end on the WebAssembly kernels. They reach only their own memory, so operands are copied in and out. */
export function wasmBackend(): Backend {
  return checked({
    name: 'wasm',
    address: null,
    product,
    pairProducts,
    addRows,
    keepBest,
    eigen,
    cholesky,
    invertLower,
    // These use each number once, so a copy would cost more than SIMD saves.
    dot: dotInLoop,
    addScaled: addScaledInLoop,
  });
}
