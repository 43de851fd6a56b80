import { findAddOn } from '../src/backend/add-on.js';
import { nativeBackend } from '../src/backend/native.js';
import { wasmBackend } from '../src/backend/wasm/index.js';
import type { Backend } from '../src/kernels.js';

function nativeIfBuilt(): Backend | undefined {
  try {
    return nativeBackend(findAddOn());
  } catch (error) {
    if (process.env.MLRANK_BACKEND === 'native') throw error;
    return undefined;
  }
}

export const native: Backend | undefined = nativeIfBuilt();
export const backends: Backend[] = native ? [wasmBackend(), native] : [wasmBackend()];
