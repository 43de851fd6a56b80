import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { describe, expect, it } from 'vitest';
import {
  addScaled,
  createRandom,
  dot,
  expInPlace,
  multiply,
  toMatrix,
  toMlMatrix,
  transpose,
  zeros,
} from '../src/index.js';
import { packedLength, rankingScratchLength, Workspace } from '../src/kernels.js';

const random = createRandom(1);
const randomMatrix = (rows, columns) => ({
  ...zeros(rows, columns),
  data: zeros(rows, columns).data.map(random.normal),
});
const largestGap = (a, b) => a.reduce((gap, value, i) => Math.max(gap, Math.abs(value - b[i])), 0);
const size = fc.integer({ min: 1, max: 19 });

describe('multiply', () => {
  function compare(m, n, k, transposeA, transposeB, singlePrecision) {
    const [a, b] = [randomMatrix(m, k), randomMatrix(k, n)];
    const options = { transposeA, transposeB, singlePrecision };
    const product = multiply(transposeA ? transpose(a) : a, transposeB ? transpose(b) : b, options);
    const expected = toMatrix(toMlMatrix(a).mmul(toMlMatrix(b)));
    expect(largestGap(product.data, expected.data)).toBeLessThan(singlePrecision ? 1e-3 : 1e-11);
  }

  it('equals ml-matrix on every shape of edge tile', () => {
    fc.assert(fc.property(size, size, size, fc.boolean(), fc.boolean(), fc.boolean(), compare), { numRuns: 400 });
  });

  it.each([
    [801, 5, 3],
    [3, 803, 7],
    [6, 9, 1601],
    [779, 13, 790],
  ])('equals ml-matrix across blocks at %i × %i × %i', (m, n, k) => {
    for (const flip of [false, true]) compare(m, n, k, flip, !flip, false);
  });

  it('gives zeros for an empty inner dimension', () => {
    expect(multiply(zeros(2, 0), zeros(0, 1), { into: toMatrix(Matrix.ones(2, 1)) }).data).toEqual(new Float64Array(2));
  });
});

it('computes distances as sums of squared differences', () => {
  fc.assert(
    fc.property(size, size, fc.integer({ min: 1, max: 300 }), (m, n, k) => {
      const [a, b] = [randomMatrix(m, k), randomMatrix(n, k)];
      const expected = zeros(m, n).data.map((_, at) => {
        const [i, j] = [Math.floor(at / n), at % n];
        return a.data.subarray(i * k, i * k + k).reduce((sum, x, l) => sum + (x - b.data[j * k + l]) ** 2, 0);
      });
      Workspace.use((workspace) => {
        const { left, right, packed, out } = workspace.reserve({
          left: [Float64Array, m * k],
          right: [Float64Array, n * k],
          packed: [Float64Array, packedLength(k, n)],
          out: [Float64Array, m * n],
        });
        left.set(a.data);
        right.set(b.data);
        workspace.kernels.pack64(right.byteOffset, k, n, 1, k, packed.byteOffset);
        workspace.kernels.distances64(left.byteOffset, packed.byteOffset, m, n, k, out.byteOffset);
        expect(largestGap(out, expected)).toBeLessThan(1e-10);
      });
    }),
  );
});

it.each([
  ['smooth', () => random.normal() ** 2],
  ['tied', () => random.integer(5)],
  ['equal', () => 3],
  ['spread over many magnitudes', () => 10 ** (600 * random.uniform() - 300)],
  ['one unit apart', () => 1 + random.integer(3) * Number.EPSILON],
  ['subnormal', () => random.integer(50) * 5e-324],
])('ranks %s distances as a stable sort does', (_, draw) => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 900 }), fc.constantFrom(1, 3, 40, 900), (count, limit) => {
      Workspace.use((workspace) => {
        const { distances, candidates, scores, items, scratch } = workspace.reserve({
          distances: [Float64Array, count],
          candidates: [Int32Array, count],
          scores: [Float64Array, count],
          scratch: [Int32Array, rankingScratchLength(count)],
          items: [Int32Array, count],
        });
        distances.set(distances.map(draw));
        candidates.set(random.shuffle(candidates.map((_, i) => i)));
        const [d, c, s, i, spare] = [distances, candidates, scores, items, scratch].map((array) => array.byteOffset);
        workspace.kernels.rankItems(d, c, count, limit, s, i, spare);
        const expected = [...candidates].sort((a, b) => distances[a] - distances[b]).slice(0, limit);
        expect([...items].slice(0, limit)).toEqual(expected);
        expect([...scores].slice(0, limit)).toEqual(expected.map((item) => -distances[item]));
      });
    }),
    { numRuns: 60 },
  );
});

it('computes exp to the last places', () => {
  const x = Float64Array.from({ length: 9001 }, (_, i) => (i % 2 ? 1400 : 4) * (random.uniform() - 0.5));
  const y = x.slice();
  expInPlace(y);
  expect(y.every((value, i) => Math.abs(value / Math.exp(x[i]) - 1) <= 2 * Number.EPSILON)).toBe(true);
  const edges = Float64Array.of(-Infinity, -800, 0, 800, Number.NaN);
  expInPlace(edges);
  expect([...edges]).toEqual([0, 0, 1, Infinity, Number.NaN]);
});

it('hands out a released workspace again', () => {
  const first = Workspace.acquire();
  first.release();
  expect(Workspace.use((second) => second)).toBe(first);
});

it.each([5, 2000])('takes vectors of length %i that are one array, of two lengths or of two types', (length) => {
  const x = new Float64Array(length).fill(1);
  addScaled(x, 2, x);
  addScaled(x, -1, new Float64Array(length).fill(1));
  expect(dot(x, x)).toBe(4 * length);
  expect(dot(x.subarray(1), x)).toBe(4 * (length - 1));
  expect(dot(x, Float32Array.from(x))).toBe(4 * length);
});
