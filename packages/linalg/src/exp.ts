import { Workspace } from './simd/workspace.js';

const CHUNK = 4096;

/** Replaces each x by exp(x), within 2 units in the last place. Gives 0 below −708.7 and Infinity above 709.4. */
export function expInPlace(values: Float64Array): void {
  Workspace.use((workspace) => {
    const { chunk } = workspace.reserve({ chunk: [Float64Array, CHUNK] });
    for (let start = 0; start < values.length; start += CHUNK) {
      const part = values.subarray(start, start + CHUNK);
      chunk.set(part);
      workspace.kernels.exp64(chunk.byteOffset, part.length);
      part.set(chunk.subarray(0, part.length));
    }
  });
}
