import { InputError } from '@mlrank/validate';
import { wasmBase64 } from '../generated/wasm.js';
import type { Kernels } from './exports.js';

type ArrayType = Float64ArrayConstructor | Float32ArrayConstructor | Int32ArrayConstructor;
export type Layout = Record<string, readonly [type: ArrayType, length: number]>;
export type Reserved<L extends Layout> = { [Name in keyof L]: L[Name][0]['prototype'] };

const PAGE_BYTES = 65536;
// Below this lies the kernels' own static data.
const FIRST_FREE_BYTE = 4096;
const MOST_BYTES = 2 ** 32 - PAGE_BYTES;
// WebAssembly memory cannot shrink, so a larger workspace is left to the garbage collector.
const MOST_IDLE_BYTES = 96 * 2 ** 20;
const MOST_IDLE_WORKSPACES = 4;

let compiled: WebAssembly.Module | undefined;
const idle: Workspace[] = [];

function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = text.charCodeAt(at);
  return bytes;
}

/** The SIMD kernels with a memory of their own. Released workspaces are reused. */
export class Workspace {
  readonly kernels: Kernels;
  private readonly memory: WebAssembly.Memory;

  private constructor() {
    compiled ??= new WebAssembly.Module(bytesOf(atob(wasmBase64)));
    const { exports } = new WebAssembly.Instance(compiled);
    this.kernels = exports as unknown as Kernels;
    this.memory = exports.memory as WebAssembly.Memory;
  }

  static acquire(): Workspace {
    return idle.pop() ?? new Workspace();
  }

  /** Runs `work` in a workspace, then releases it. */
  static use<T>(work: (workspace: Workspace) => T): T {
    const workspace = Workspace.acquire();
    try {
      return work(workspace);
    } finally {
      workspace.release();
    }
  }

  /** Lays out arrays in kernel memory, in place of all earlier ones. They are not cleared. */
  reserve<const L extends Layout>(layout: L): Reserved<L> {
    const offsets: number[] = [];
    let end = FIRST_FREE_BYTE;
    for (const name in layout) {
      offsets.push(end);
      end += Math.ceil((layout[name][1] * layout[name][0].BYTES_PER_ELEMENT) / 64) * 64;
    }
    if (end > MOST_BYTES) {
      throw new InputError(
        `This job needs ${(end / 2 ** 30).toFixed(1)} GiB of working memory at once, and the limit is 4 GiB. ` +
          'Use fewer rows or dimensions, or train in batches.',
      );
    }
    const missing = end - this.memory.buffer.byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE_BYTES));
    const { buffer } = this.memory;
    const arrays: Record<string, unknown> = {};
    let index = 0;
    for (const name in layout) {
      const type = layout[name][0] as Float64ArrayConstructor;
      arrays[name] = new type(buffer, offsets[index++], layout[name][1]);
    }
    return arrays as Reserved<L>;
  }

  release(): void {
    const worthKeeping = idle.length < MOST_IDLE_WORKSPACES && this.memory.buffer.byteLength <= MOST_IDLE_BYTES;
    if (worthKeeping && !idle.includes(this)) idle.push(this);
  }
}
