import { createRandom, toRows } from '@mlrank/linalg';
import { pack, runTask, unpack } from '@mlrank/linalg/kernels';
import { map } from '@mlrank/loss-map';
import { listAt, packLists } from '@mlrank/relevance';
import { modelHeader, openModelFile } from '@mlrank/validate';
import { expect, it } from 'vitest';
import { cosinesOf } from '../src/blend/cosines.js';
import { termsOf } from '../src/blend/terms.js';
import { learn } from '../src/moves/learn.js';
import { Span } from '../src/moves/span.js';
import { principalAxes } from '../src/moves/spectrum.js';
import { tiersOf } from '../src/moves/tiers.js';
import { dot, expectClose, unit } from './support.js';

const random = createRandom(2);
const draw = (rows, columns) => ({
  rows,
  columns,
  data: Float32Array.from({ length: rows * columns }, () => random.normal()),
});
const listsOf = (items, relevant, irrelevant, grades) => ({
  ...{ kind: 'lists', leaveOneOut: false, items, queries: relevant.length },
  ...{ relevant: packLists(relevant), irrelevant: packLists(irrelevant), grades: grades && Float64Array.from(grades) },
});

it.each([false, true])(
  'scores a blend from its terms, with the right gradient (keeping the index: %s)',
  (keepsIndex) => {
    const [queries, documents, ofQueries, ofDocuments] = [draw(2, 4), draw(700, 4), draw(4, 4), draw(4, 4)];
    const lists = [{ documents: [3, 699, 1] }, { documents: [650, 1, 3] }];
    const terms = runTask(
      termsOf(
        { rows: queries, shifts: [{ own: 1 }, { map: ofQueries }] },
        { rows: documents, shifts: keepsIndex ? [{ own: 1 }] : [{ own: 1 }, { map: ofDocuments }] },
        {},
        lists,
      ),
    );
    const moved = (rows, row, matrix, weight) => {
      const x = toRows(rows)[row];
      return x.map(
        (value, j) =>
          value +
          weight *
            dot(
              x,
              toRows(matrix).map((each) => each[j]),
            ),
      );
    };
    const direct = (a, b) =>
      [
        [0, 3],
        [0, 699],
        [0, 1],
        [1, 650],
        [1, 1],
        [1, 3],
      ].map(([query, document]) =>
        dot(
          unit(moved(queries, query, ofQueries, a)),
          keepsIndex ? toRows(documents)[document] : unit(moved(documents, document, ofDocuments, b)),
        ),
      );
    const [u, v] = [Float64Array.of(1, 0.3), Float64Array.from(keepsIndex ? [1] : [1, 0.6])];
    const cosines = cosinesOf(terms, u, v, keepsIndex);
    expectClose([...cosines.values], direct(0.3, 0.6), 5);

    const slopes = [1, -2, 0.5, 3, -1, 2];
    const [byU, byV] = [u, v].map(({ length }) => new Float64Array(length));
    cosines.addGradient(Float32Array.from(slopes), byU, byV);
    const slope = (da, db) =>
      (dot(slopes, direct(0.3 + da, 0.6 + db)) - dot(slopes, direct(0.3 - da, 0.6 - db))) / 2e-6;
    expectClose([byU[1], byV[1] ?? 0], [slope(1e-6, 0), slope(0, 1e-6)], 4);
  },
);

it('learns the offset that a search over a grid finds', () => {
  // One query, with its answer behind one other document. The MAP loss of the swap is 1/2.
  const rows = [
    [0.6, 0.8],
    [0.8, -0.6],
    [1, 0],
  ];
  const start = { rows: 3, columns: 2, data: Float32Array.from(rows.flat()) };
  const objective = ([x, y]) =>
    Math.max(0, 0.5 - 2 * 8 * (unit([0.6 + x, 0.8 + y])[0] - 0.8)) + (100 / 2) * (x * x + y * y);
  const grid = Array.from({ length: 201 }, (_, at) => at / 500 - 0.2);
  const least = Math.min(...grid.flatMap((x) => grid.map((y) => objective([x, y]))));
  const engine = { loss: map, k: 10, threads: 1 };
  const { data } = runTask(learn(start, listsOf(2, [[0]], [[1]]), { prior: 100, rows: Int32Array.of(0) }, engine));
  expect(objective([0, 0])).toBeGreaterThan(least + 0.5);
  expect(objective(data)).toBeCloseTo(least, 3);
});

it('gives coordinates that keep products, and lead back to the vectors', () => {
  const [a, b, c] = toRows(draw(3, 50));
  const vectors = [a, b, a.map((value, j) => 2 * value - b[j]), c];
  const span = new Span(draw(4, 50));
  const coordinates = vectors.map((vector) => {
    span.next.set(vector);
    return span.extend();
  });
  const gram = (rows) => rows.map((left) => rows.map((right) => dot(left, right)));
  expectClose(gram(coordinates), gram(vectors), 3);
  for (const [at, vector] of vectors.entries()) {
    const written = new Float32Array(50);
    span.write(coordinates[at], -1, written);
    expectClose(
      [...written],
      vector.map((value) => -value),
      4,
    );
  }
});

it('ranks graded queries at each threshold that cuts them differently', () => {
  const shown = (grades) =>
    tiersOf(listsOf(4, [[0, 1, 2]], [[3]], grades)).map(({ relevance, share }) => [
      [...listAt(relevance.relevant, 0)],
      [...listAt(relevance.irrelevant, 0)],
      Math.round(3 * share),
    ]);
  expect(shown([2, 2, 2])).toEqual([[[0, 1, 2], [3], 3]]);
  expect(shown([1, 2, 1])).toEqual([
    [[0, 1, 2], [3], 2],
    [[1], [3, 0, 2], 1],
  ]);
  expect(shown([1, 2, 3]).map(([relevant]) => relevant)).toEqual([[0, 1, 2], [1, 2], [2]]);
});

it('finds the same axes from the rows of a wide matrix as from its columns', () => {
  const wide = draw(5, 9);
  const padded = { rows: 9, columns: 9, data: Float32Array.from({ length: 81 }, (_, at) => wide.data[at] ?? 0) };
  const [a, b] = [wide, padded].map((rows) => toRows(principalAxes(rows, 3)));
  expectClose(
    a.map((axis, at) => Math.abs(dot(axis, b[at]))),
    [1, 1, 1],
    4,
  );
});

it.each([8, 16])('packs each row to within half a step of %i bits', (bits) => {
  const matrix = draw(40, 700);
  matrix.data.fill(0, 0, 700);
  const file = openModelFile(JSON.stringify({ ...modelHeader('x', 1), packed: pack(matrix, bits) }), 'x', 1);
  const opened = toRows(unpack(file, 'packed', 40, 700));
  expect(pack(unpack(file, 'packed', 40, 700), bits)).toEqual(pack(matrix, bits));
  toRows(matrix).forEach((row, i) => {
    const step = Math.max(...row.map(Math.abs)) / (2 ** (bits - 1) - 1);
    expect(Math.max(...row.map((value, j) => Math.abs(value - opened[i][j])))).toBeLessThanOrEqual(0.51 * step);
  });
});
