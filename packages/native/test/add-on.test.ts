// The add-on's own checks, without those of linalg in front. linalg's conformance suite tests its results.
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Worker } from 'node:worker_threads';
import { describe, expect, it } from 'vitest';

const file = fileURLToPath(new URL('../mlrank.node', import.meta.url));
const addOn = existsSync(file) || process.env.MLRANK_BACKEND === 'native' ? createRequire(file)(file) : undefined;

const ones = (length) => new Float64Array(length).fill(1);
const list = (...values) => Int32Array.from(values);

/** Sound arguments for each function, in order. `out` has four numbers. */
const CALLS = {
  product: (out) => ({
    a: ones(6),
    aStride: 3,
    b: ones(6),
    bStride: 2,
    out,
    stride: 2,
    rows: 2,
    columns: 2,
    depth: 3,
    transposeA: false,
    transposeB: false,
    add: false,
  }),
  pairProducts: (out) => ({
    vectors: ones(6),
    rows: 3,
    columns: 2,
    stride: 2,
    left: list(0, 1, 2, 0),
    right: list(0, 0, 1, 2),
    out,
  }),
  addRows: (out) => ({
    source: ones(6),
    sourceRows: 3,
    sourceStride: 2,
    out,
    rows: 2,
    stride: 2,
    columns: 2,
    from: list(0, 2),
    weights: ones(2),
    to: list(0, 1),
  }),
  keepBest: (out) => ({
    products: ones(6),
    queries: 2,
    count: 3,
    stride: 3,
    first: 0,
    factors: ones(3),
    offsets: ones(3),
    out,
    items: list(-1, -1, -1, -1),
    kept: 2,
    bestStride: 2,
  }),
  eigen: (out) => ({ matrix: ones(4), size: 2, values: ones(2), out }),
  cholesky: (out) => ({ matrix: Float64Array.of(2, 1, 1, 2), size: 2, out }),
  invertLower: (out) => ({ lower: ones(4), size: 2, out }),
  addScaled: (out) => ({ out, factor: 2, source: ones(4) }),
};

describe.runIf(addOn)('the add-on', () => {
  describe.each(Object.keys(CALLS))('%s', (name) => {
    const sound = CALLS[name](ones(4));
    const arrays = Object.keys(sound).filter((key) => ArrayBuffer.isView(sound[key]));
    const sizes = Object.keys(sound).filter((key) => typeof sound[key] === 'number' && key !== 'factor');

    /** Calls with one argument changed. `out` lies in the middle of shared memory, where a stray write would show. */
    function attempt(key, change) {
      const memory = new Float64Array(new SharedArrayBuffer(8 * 24)).fill(-7);
      const args = CALLS[name](memory.subarray(8, 12));
      args[key] = change(args[key], memory);
      const before = memory.slice();
      let error: unknown;
      try {
        addOn[name](...Object.values(args));
      } catch (thrown) {
        error = thrown;
      }
      return { error, written: [...memory.keys()].filter((at) => !Object.is(memory[at], before[at])) };
    }

    const refused = (message) => ({
      error: expect.objectContaining({ name: 'RangeError', message: expect.stringMatching(message) }),
      written: [],
    });

    it('writes its output and nothing else', () => {
      const { error, written } = attempt('out', (out) => out);
      expect(error).toBeUndefined();
      expect(written.length).toBeGreaterThan(0);
      expect(written.filter((at) => at < 8 || at >= 12)).toEqual([]);
    });

    it.each(arrays)('refuses %s if it is short, or of another type', (key) => {
      expect(attempt(key, (array) => array.subarray(1))).toEqual(refused(/needs/));
      expect(attempt(key, (array) => Float32Array.from(array))).toEqual(refused(/precision/));
      expect(attempt(key, (array) => Uint8Array.from(array))).toEqual(refused(/precision/));
      expect(attempt(key, (array) => [...array])).toEqual({ error: expect.any(Error), written: [] });
    });

    it.each(arrays.filter((key) => key !== 'out'))('refuses %s if it overlaps the output', (key) => {
      const overlapping = (array, memory) => {
        // As after a trip to a thread and back: another buffer object, on the same memory.
        const view = new array.constructor(structuredClone(memory.buffer), 8 * 11, array.length);
        view.set(array);
        return view;
      };
      expect(attempt(key, overlapping)).toEqual(refused(/overlaps/));
    });

    for (const key of sizes) {
      it(`refuses a wrong ${key}`, () => {
        for (const size of [-1, 1.5, Number.NaN, 2 ** 32 + sound[key]])
          expect(attempt(key, () => size)).toEqual(refused(/whole/));
        expect(attempt(key, () => 2 ** 31 - 1)).toEqual(refused(/needs|stride|whole/));
        if (/stride/i.test(key)) expect(attempt(key, (stride) => stride - 1)).toEqual(refused(/stride/));
      });
    }

    for (const key of arrays.filter((key) => /left|right|from|to$/.test(key))) {
      it(`refuses a row that is not there at the end of ${key}`, () => {
        for (const row of [-1, key === 'to' ? 2 : 3])
          expect(attempt(key, (rows) => rows.with(-1, row))).toEqual(refused(/no row/));
      });
    }
  });

  it('gives the same bits on other threads, and outlives them', async () => {
    function work(loaded, data) {
      const size = 200;
      const [gram, vectors] = [0, 1].map(() => new Float64Array(size * size));
      const [single, narrow] = [Float32Array.from(data), new Float32Array(size * size)];
      loaded.product(single, size, single, size, narrow, size, size, size, size, false, true, false);
      loaded.product(data, size, data, size, gram, size, size, size, size, true, false, false);
      loaded.eigen(gram, size, new Float64Array(size), vectors);
      return Buffer.concat([narrow, gram, vectors].map(({ buffer }) => Buffer.from(buffer))).toString('base64');
    }
    const data = new Float64Array(new SharedArrayBuffer(8 * 200 * 200));
    data.set(data.map((_, at) => Math.sin(at * at)));
    const source = `const { parentPort, workerData: { file, data } } = require('node:worker_threads');
      parentPort.postMessage((${work})(require(file), data));`;
    const results = await Promise.all(
      [0, 1].map(async () => {
        const worker = new Worker(source, { eval: true, workerData: { file, data } });
        const [[result]] = await Promise.all([once(worker, 'message'), once(worker, 'exit')]);
        return result;
      }),
    );
    expect(new Set([...results, work(addOn, data)]).size).toBe(1);
  });
});
