// The contract of a back end, checked against plain loops.
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { createRandom, identity, toMatrix, transpose, zeros } from '../src/index.js';
import { Workspace } from '../src/kernels.js';
import { backends } from './backends.js';

const random = createRandom(1);
// Small whole numbers add up exactly in either precision, in any order.
const smallWhole = () => random.integer(9) - 4;

/** An array that begins `shift` elements into its buffer. */
function array(type, length, draw, { shift = 0, shared = false } = {}) {
  const bytes = (shift + length) * type.BYTES_PER_ELEMENT;
  const result = new type(shared ? new SharedArrayBuffer(bytes) : new ArrayBuffer(bytes)).subarray(shift);
  for (let i = 0; i < length; i++) result[i] = draw(i);
  return result;
}

/** Its data ends with its last element, and the gaps between its rows hold numbers too. */
function matrix(type, rows, columns, draw, { gap = 0, ...place } = {}) {
  const length = rows === 0 || columns === 0 ? 0 : rows * (columns + gap) - gap;
  return { rows, columns, ...(gap > 0 && { stride: columns + gap }), data: array(type, length, draw, place) };
}

const strideOf = (m) => m.stride ?? m.columns;
const indexOf = (m, i, j) => i * strideOf(m) + j;
const get = (m, i, j) => m.data[indexOf(m, i, j)];
const indices = (count, rows) => array(Int32Array, count, () => random.integer(rows));
const largestGap = (a, b) => a.reduce((gap, value, i) => Math.max(gap, Math.abs(value - b[i])), 0);

function expectSame(actual, expected) {
  expect(actual.length).toBe(expected.length);
  expect(actual.findIndex((value, i) => value !== expected[i])).toBe(-1);
}

/** The data that `into` should have afterwards. */
function plainProduct(a, b, into, { transposeA = false, transposeB = false, add = false } = {}) {
  const data = into.data.slice();
  const depth = transposeA ? a.rows : a.columns;
  const [x, y] = [Float64Array.from(a.data), Float64Array.from(b.data)];
  const [aDown, aAlong] = transposeA ? [1, strideOf(a)] : [strideOf(a), 1];
  const [bDown, bAlong] = transposeB ? [1, strideOf(b)] : [strideOf(b), 1];
  for (let i = 0; i < into.rows; i++) {
    for (let j = 0; j < into.columns; j++) {
      let sum = add ? get(into, i, j) : 0;
      for (let l = 0; l < depth; l++) sum += x[i * aDown + l * aAlong] * y[l * bDown + j * bAlong];
      data[indexOf(into, i, j)] = sum;
    }
  }
  return data;
}

const times = (a, b) => ({ ...zeros(a.rows, b.columns), data: plainProduct(a, b, zeros(a.rows, b.columns)) });

function positiveDefinite(size) {
  const root = matrix(Float64Array, size, size, random.normal);
  const { data } = times(root, transpose(root));
  return { ...root, data: data.map((value, at) => value / size + (at % (size + 1) === 0 ? 1 : 0)) };
}

function emptyHeaps(type, queries, size, place = {}) {
  const scores = matrix(type, queries, size, () => -Infinity, place);
  return { scores, items: array(Int32Array, scores.data.length, () => -1, place) };
}

const upTo = (max) => fc.integer({ min: 0, max });
const places = fc.record({ gap: upTo(3), shift: upTo(3), shared: fc.boolean() });
const productOptions = fc.record({ transposeA: fc.boolean(), transposeB: fc.boolean(), add: fc.boolean() });
const ALL_OPTIONS = Array.from({ length: 8 }, (_, bits) => ({
  transposeA: (bits & 1) > 0,
  transposeB: (bits & 2) > 0,
  add: (bits & 4) > 0,
}));

describe.each(backends)('the $name back end', (backend) => {
  describe.each([
    { bits: 32, type: Float32Array, otherType: Float64Array, rounding: 1e-4 },
    { bits: 64, type: Float64Array, otherType: Float32Array, rounding: 1e-13 },
  ])('in $bits bits', ({ type, otherType, rounding }) => {
    function operands(m, n, k, options, draw, [aPlace, bPlace, intoPlace] = []) {
      const a = options.transposeA ? matrix(type, k, m, draw, aPlace) : matrix(type, m, k, draw, aPlace);
      const b = options.transposeB ? matrix(type, n, k, draw, bPlace) : matrix(type, k, n, draw, bPlace);
      return [a, b, matrix(type, m, n, draw, intoPlace)];
    }

    function checkProduct(m, n, k, options, ...where) {
      const [a, b, into] = operands(m, n, k, options, smallWhole, where);
      const expected = plainProduct(a, b, into, options);
      backend.product(a, b, into, options);
      expectSame(into.data, expected);
    }

    function checkPairProducts(rows, columns, count, place) {
      const vectors = matrix(type, rows, columns, smallWhole, place);
      const [left, right] = [indices(count, rows), indices(count, rows)];
      const into = array(type, count, () => Number.NaN, place);
      backend.pairProducts(vectors, left, right, into);
      const expected = into.map((_, p) => {
        let sum = 0;
        for (let j = 0; j < columns; j++) sum += get(vectors, left[p], j) * get(vectors, right[p], j);
        return sum;
      });
      expectSame(into, expected);
    }

    function checkAddRows(sourceRows, intoRows, columns, count, sourcePlace, intoPlace) {
      const source = matrix(type, sourceRows, columns, smallWhole, sourcePlace);
      const into = matrix(type, intoRows, columns, smallWhole, intoPlace);
      const [from, to] = [indices(count, sourceRows), indices(count, intoRows)];
      const weights = array(type, count, smallWhole, sourcePlace);
      const expected = into.data.slice();
      for (let p = 0; p < count; p++) {
        for (let j = 0; j < columns; j++) expected[indexOf(into, to[p], j)] += weights[p] * get(source, from[p], j);
      }
      backend.addRows(source, from, weights, into, to);
      expectSame(into.data, expected);
    }

    function checkKeepBest(queries, size, counts, draw, place, heapPlace) {
      const round = type === Float32Array ? Math.fround : Number;
      const best = emptyHeaps(type, queries, size, heapPlace);
      const offered = Array.from({ length: queries }, () => []);
      // Runs come in any order, so a tie cannot be left to whichever item came first.
      for (const run of random.shuffle(Int32Array.from(counts.keys()))) {
        const [count, first] = [counts[run], 100_000 * run];
        const products = matrix(type, queries, count, draw, place);
        const [factors, offsets] = [array(type, count, draw, place), array(type, count, draw, place)];
        backend.keepBest(products, { first, factors, offsets }, best);
        for (const [i, list] of offered.entries()) {
          for (let j = 0; j < count; j++) {
            list.push([round(round(factors[j] * get(products, i, j)) - offsets[j]), first + j]);
          }
        }
      }
      const bestFirst = ([s, i], [t, j]) => t - s || i - j;
      for (const [i, list] of offered.entries()) {
        const heap = Array.from({ length: size }, (_, j) => [
          get(best.scores, i, j),
          best.items[indexOf(best.scores, i, j)],
        ]);
        for (let j = 1; j < size; j++) expect(bestFirst(heap[j], heap[(j - 1) >> 1])).toBeLessThanOrEqual(0);
        const expected = [...list.filter(([score]) => score > -Infinity), ...heap.map(() => [-Infinity, -1])];
        expect(heap.sort(bestFirst)).toEqual(expected.sort(bestFirst).slice(0, size));
      }
    }

    it('multiplies every small shape, wherever it is stored', () => {
      const sizes = [upTo(40), upTo(40), upTo(40)];
      fc.assert(fc.property(...sizes, productOptions, places, places, places, checkProduct), { numRuns: 400 });
    });

    it.each([
      [801, 5, 3],
      [3, 803, 7],
      [6, 9, 1601],
      [779, 5, 770],
      [5, 779, 770],
      [770, 779, 2],
      [64, 4, 5003],
      [5003, 7, 64],
      [1, 300, 300],
      [300, 1, 300],
      [300, 300, 1],
    ])('multiplies across blocks at %i × %i × %i', (m, n, k) => {
      const place = { gap: 1, shift: 1, shared: true };
      for (const options of ALL_OPTIONS) checkProduct(m, n, k, options, ...(options.add ? [place, place, place] : []));
    });

    it.each([1, 5, 70])('replaces NaN in a product of size %i, and keeps its precision', (size) => {
      const [a, b, into] = operands(size, size, size, {}, random.normal);
      into.data.fill(Number.NaN);
      backend.product(a, b, into);
      expect(largestGap(into.data, plainProduct(a, b, into))).toBeLessThan(rounding);
    });

    it("works on neighbouring arrays in a workspace's memory", () => {
      Workspace.use((workspace) => {
        const { all } = workspace.reserve({ all: [type, 3 * 400] });
        all.set(all.map(smallWhole));
        const [a, into, b] = [0, 400, 800].map((start) => ({ rows: 20, columns: 20, data: all.subarray(start) }));
        const expected = plainProduct(a, b, into);
        backend.product(a, b, into);
        expectSame(into.data, expected);
      });
    });

    it('finds the products of pairs of rows', () => {
      fc.assert(fc.property(fc.integer({ min: 1, max: 30 }), upTo(150), upTo(60), places, checkPairProducts));
      checkPairProducts(50, 5, 5000);
    });

    it('adds weighted rows', () => {
      const rows = fc.integer({ min: 1, max: 30 });
      fc.assert(fc.property(rows, rows, upTo(150), upTo(60), places, places, checkAddRows));
      checkAddRows(50, 40, 5, 5000);
    });

    it('takes lists of rows from matrices larger than its working memory', () => {
      // Each row is 2 MiB of one number, so that the answers need no long loops.
      const [rows, columns, count] = [24, 2 ** 21 / type.BYTES_PER_ELEMENT, 200];
      const [source, into] = [0, 1].map(() => ({ rows, columns, data: new type(rows * columns) }));
      const values = array(type, rows, smallWhole);
      for (let i = 0; i < rows; i++) source.data.fill(values[i], i * columns, (i + 1) * columns);
      const [from, to, weights] = [indices(count, rows), indices(count, rows), new type(count)];
      backend.pairProducts(source, from, to, weights);
      expectSame(
        weights,
        weights.map((_, p) => columns * values[from[p]] * values[to[p]]),
      );
      backend.addRows(source, from, weights, into, to);
      const sums = values.map((_, i) =>
        weights.reduce((sum, weight, p) => sum + (to[p] === i ? weight * values[from[p]] : 0), 0),
      );
      for (const j of [0, columns - 1])
        expectSame(
          sums.map((_, i) => get(into, i, j)),
          sums,
        );
    });

    it('skips a row whose weight is 0', () => {
      const into = matrix(type, 1, 2, () => 1);
      const source = { rows: 2, columns: 2, data: type.of(Infinity, Number.NaN, 3, 4) };
      backend.addRows(source, Int32Array.of(0, 1), type.of(0, 2), into, Int32Array.of(0, 0));
      expect([...into.data]).toEqual([7, 9]);
    });

    it.each([
      ['smooth', random.normal],
      ['tied', smallWhole],
      ['not always finite', () => [Number.NaN, Infinity, -Infinity][random.integer(12)] ?? random.normal()],
    ])('keeps the best of scores that are %s, as a sort does', (_, draw) => {
      const counts = fc.array(upTo(200), { maxLength: 4 });
      fc.assert(fc.property(upTo(3), upTo(30), counts, fc.constant(draw), places, places, checkKeepBest));
      checkKeepBest(2, 26, [20_000], draw);
    });

    it.each([
      [1, 70, 131],
      [70, 1, 131],
      [70, 131, 1],
      [5, 7, 9],
      [64, 6, 700],
      [67, 131, 45],
    ])('gives the same bits at any alignment, at %i × %i × %i', (m, n, k) => {
      const resultsAt = (shift) => {
        const { normal } = createRandom(2);
        const where = [1, 3, 5].map((factor) => ({ shift: (factor * shift) % 16, shared: shift % 2 === 1 }));
        const results = ALL_OPTIONS.map((options) => {
          const [a, b, into] = operands(m, n, k, options, normal, where);
          backend.product(a, b, into, options);
          return into.data;
        });
        const [source, into] = [matrix(type, m, k, normal, where[0]), matrix(type, m, k, normal, where[1])];
        const [from, to] = [7, 11].map((step) => array(Int32Array, n, (p) => (step * p) % m));
        const weights = array(type, n, normal, where[2]);
        backend.pairProducts(source, from, to, weights);
        backend.addRows(source, from, weights, into, to);
        return [...results, weights, into.data];
      };
      const expected = resultsAt(0);
      for (let shift = 1; shift < 16; shift++)
        resultsAt(shift).forEach((data, i) => void expectSame(data, expected[i]));
    });

    describe('refuses, before writing,', () => {
      const ones = (rows, columns, of = type) => matrix(of, rows, columns, () => 1);
      const list = (...values) => Int32Array.from(values);
      const terms = (count) => ({ first: 0, factors: ones(1, count).data, offsets: new type(count) });
      const heaps = (scores) => ({ scores, items: new Int32Array(4) });
      const asItems = ({ data }) => new Int32Array(data.buffer, 0, 4);
      const two = type.of(1, 1);

      // Each gets a 2 × 2 output.
      it.each([
        ['unequal depths', /2 × 3 matrix times a 2 × 2/, (out) => backend.product(ones(2, 3), ones(2, 2), out)],
        ['a product of another shape', /cannot give 2 × 2/, (out) => backend.product(ones(3, 2), ones(2, 2), out)],
        ['short data', /needs 5/, (out) => backend.product(ones(2, 2), ones(2, 2), { ...out, stride: 3 })],
        ['a short stride', /stride 1/, (out) => backend.product({ ...ones(2, 2), stride: 1 }, ones(2, 2), out)],
        ['a fraction', /whole/, (out) => backend.product({ ...ones(2, 4), columns: 2, stride: 2.5 }, ones(2, 2), out)],
        ['a negative size', /whole/, (out) => backend.product(ones(2, 2), ones(2, 2), { ...out, rows: -2 })],
        ['two precisions', /Give them in/, (out) => backend.product(ones(2, 2), ones(2, 2, otherType), out)],
        ['a product in place', /overlaps/, (out) => backend.product(ones(2, 2), out, out)],
        [
          'a left row past the end',
          /no row 2/,
          (out) => backend.pairProducts(ones(2, 2), list(0, 0, 0, 2), list(0, 0, 0, 0), out.data),
        ],
        [
          'a negative right row',
          /no row -1/,
          (out) => backend.pairProducts(ones(2, 2), list(0, 0, 0, 0), list(0, 0, 0, -1), out.data),
        ],
        ['unequal lists', /needs 4/, (out) => backend.pairProducts(ones(2, 2), list(0, 0, 0, 0), list(0), out.data)],
        [
          'more pairs than places',
          /needs 2/,
          (out) => backend.pairProducts(ones(2, 2), list(0, 0), list(0, 0), out.data.subarray(3)),
        ],
        [
          'pair products in place',
          /overlaps/,
          (out) => backend.pairProducts(out, list(0), list(0), out.data.subarray(3)),
        ],
        [
          'a source row past the end',
          /no row 3/,
          (out) => backend.addRows(ones(3, 2), list(0, 3), two, out, list(0, 0)),
        ],
        [
          'a target row past the end',
          /no row 2/,
          (out) => backend.addRows(ones(3, 2), list(0, 0), two, out, list(0, 2)),
        ],
        ['rows of another length', /rows of 2/, (out) => backend.addRows(ones(2, 3), list(0, 0), two, out, list(0, 0))],
        ['too few weights', /needs 3/, (out) => backend.addRows(ones(2, 2), list(0, 0, 0), two, out, list(0, 0, 0))],
        ['rows listed as floats', /Int32Array/, (out) => backend.addRows(ones(2, 2), two, two, out, list(0, 0))],
        ['adding rows in place', /overlaps/, (out) => backend.addRows(out, list(0, 0), two, out, list(1, 1))],
        ['heaps for other queries', /3 queries/, (out) => backend.keepBest(ones(3, 5), terms(5), heaps(out))],
        ['too few terms', /needs 5/, (out) => backend.keepBest(ones(2, 5), terms(4), heaps(out))],
        ['too few items', /needs 4/, (out) => backend.keepBest(ones(2, 5), terms(5), { scores: out, items: list(0) })],
        [
          'items past 32 bits',
          /begin at/,
          (out) => backend.keepBest(ones(2, 5), { ...terms(5), first: 2 ** 31 - 2 }, heaps(out)),
        ],
        [
          'items over the scores',
          /overlaps/,
          (out) => backend.keepBest(ones(2, 5), terms(5), { scores: out, items: asItems(out) }),
        ],
      ])('%s', (_, message, call) => {
        const out = matrix(type, 2, 2, () => -7);
        expect(() => call(out)).toThrow(RangeError);
        expect(() => call(out)).toThrow(message);
        expect([...out.data]).toEqual([-7, -7, -7, -7]);
      });
    });
  });

  const SIZES = [0, 1, 2, 17, 64, 150];

  function checkEigen(symmetric, scale = 1) {
    const size = symmetric.rows;
    const scaled = { ...symmetric, data: symmetric.data.map((value) => value * scale) };
    const { values, vectors } = backend.eigen(scaled, true);
    expectSame(values, values.slice().sort().reverse());
    expect(largestGap(times(vectors, transpose(vectors)).data, identity(size).data)).toBeLessThan(1e-12);
    const stretched = vectors.data.map((value, at) => (value * values[Math.floor(at / size)]) / scale);
    expect(largestGap(times(vectors, symmetric).data, stretched)).toBeLessThan(1e-11);
    const alone = backend.eigen(scaled, false);
    expect(largestGap(values, alone.values) / scale).toBeLessThan(1e-11);
    expect(alone.vectors).toEqual(zeros(size, 0));
  }

  it.each(SIZES)('finds the eigenvectors at size %i, also of repeated values and at any scale', (size) => {
    for (const scale of [1, -1e-200, 1e200]) checkEigen(positiveDefinite(size), scale);
    const thin = matrix(Float64Array, size, 3, random.normal);
    const ones = matrix(Float64Array, size, size, () => 1);
    for (const special of [zeros(size, size), identity(size), ones, times(thin, transpose(thin))]) checkEigen(special);
  });

  it('gives each eigenvector a fixed sign', () => {
    const { vectors } = backend.eigen(
      toMatrix([
        [2, -1, 0],
        [-1, 2, -1],
        [0, -1, 2],
      ]),
      true,
    );
    const half = Math.SQRT1_2;
    expect(largestGap(vectors.data, [0.5, -half, 0.5, half, 0, -half, 0.5, half, 0.5])).toBeLessThan(1e-14);
  });

  it.each(SIZES)('factors and inverts at size %i, from the lower half', (size) => {
    const isAbove = (at) => at % size > Math.floor(at / size);
    const spoilt = (square) => ({ ...square, data: square.data.map((value, at) => (isAbove(at) ? 99 : value)) });
    const square = positiveDefinite(size);
    const lower = backend.cholesky(spoilt(square));
    const inverse = backend.invertLower(spoilt(lower));
    expect(largestGap(square.data, times(lower, transpose(lower)).data)).toBeLessThan(1e-13);
    expect(largestGap(identity(size).data, times(inverse, lower).data)).toBeLessThan(1e-13);
    expect(lower.data.some((value, at) => isAbove(at) && value !== 0)).toBe(false);
  });

  it.each([0, -1, Number.NaN, Infinity])('finds no factor of a matrix with %d on its diagonal', (value) => {
    for (const size of [1, 3, 150]) {
      const square = identity(size);
      square.data[size * size - 1] = value;
      expect(backend.cholesky(square)).toBeUndefined();
    }
  });

  it('decomposes to the same bits at any alignment', () => {
    const square = positiveDefinite(150);
    const resultsAt = (shift) => {
      const moved = matrix(Float64Array, 150, 150, (at) => square.data[at], { shift });
      const { values, vectors } = backend.eigen(moved, true);
      const [a, b] = [moved.data.subarray(0, 1001), moved.data.subarray(2000, 3001)];
      const results = [values, vectors.data, backend.cholesky(moved).data, backend.invertLower(moved).data];
      backend.addScaled(a, backend.dot(a, b), b);
      return [...results, a];
    };
    const expected = resultsAt(0);
    for (let shift = 1; shift < 8; shift++) resultsAt(shift).forEach((data, i) => void expectSame(data, expected[i]));
  });

  it('refuses a matrix that it cannot decompose', () => {
    for (const decompose of [(square) => backend.eigen(square, true), backend.cholesky, backend.invertLower]) {
      expect(() => decompose(zeros(2, 3))).toThrow(/square, but it is 2 × 3/);
      expect(() => decompose({ ...zeros(2, 2), data: new Float64Array(3) })).toThrow(/needs 4/);
      expect(() => decompose({ ...zeros(2, 2), data: new Float32Array(4) })).toThrow(/Float64Array/);
    }
    for (const value of [Number.NaN, -Infinity]) {
      const square = { ...zeros(2, 2), data: Float64Array.of(1, value, 0, 1) };
      expect(() => backend.eigen(square, false)).toThrow(
        new RangeError('A matrix to be decomposed holds NaN or Infinity.'),
      );
    }
  });

  it('multiplies and adds vectors', () => {
    fc.assert(
      fc.property(upTo(200), places, places, (length, aPlace, bPlace) => {
        const [a, b] = [aPlace, bPlace].map((place) => array(Float64Array, length, smallWhole, place));
        expect(backend.dot(a, b) + 0).toBe(a.reduce((sum, value, i) => sum + value * b[i], 0));
        const expected = a.map((value, i) => value + 0.5 * b[i]);
        backend.addScaled(a, 0.5, b);
        expectSame(a, expected);
      }),
    );
  });

  it('refuses vectors of unequal length, or that overlap', () => {
    const all = Float64Array.of(1, 2, 3);
    expect(() => backend.dot(all, all.subarray(1))).toThrow(/needs 3/);
    expect(() => backend.addScaled(all, 1, new Float64Array(4))).toThrow(/needs 3/);
    expect(() => backend.addScaled(all.subarray(1), 1, all.subarray(0, 2))).toThrow(/overlaps/);
    expect([...all]).toEqual([1, 2, 3]);
  });
});
