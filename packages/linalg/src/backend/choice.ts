import { InputError } from '@mlrank/validate';
import { findAddOn } from './add-on.js';
import type { Backend } from './contract.js';
import { nativeBackend } from './native.js';
import { wasmBackend } from './wasm/index.js';

let chosen: Backend | undefined;

function choose(wanted: string | undefined): Backend {
  if (wanted === 'wasm') return wasmBackend();
  if (wanted && wanted !== 'native') {
    throw new InputError(`MLRANK_BACKEND is "${wanted}". Set it to native or wasm, or unset it.`);
  }
  try {
    return nativeBackend(findAddOn());
  } catch (error) {
    if (!wanted) return wasmBackend();
    const [reason] = (error as Error).message.split('\n');
    throw new InputError(
      `MLRANK_BACKEND is native, but that back end does not load: ${reason.replace(/\.?$/, '.')} ` +
        'Run `npm install @mlrank/native` (in a checkout, `npm run build:native`), or unset MLRANK_BACKEND.',
    );
  }
}

/** This thread's back end: the one that MLRANK_BACKEND names, or else the native one if it loads. */
export function backend(): Backend {
  chosen ??= choose(globalThis.process?.env?.MLRANK_BACKEND);
  return chosen;
}

/** Gives this thread the back end that has this `address` in another. */
export function adoptBackend(address: string | null): void {
  chosen = address === null ? wasmBackend() : nativeBackend(address);
}
