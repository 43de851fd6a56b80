import { euclidean, train } from '@mlrank/core';
import { readLabelled } from '@mlrank/fixtures';
import { columnMeans, multiply, shiftColumns, symmetricEigen, toMatrix } from '@mlrank/linalg';
import { project } from '@mlrank/report';
import { describe, expect, it } from 'vitest';
import { blobs } from './helpers.js';

describe('project', () => {
  it.each(['wine-train', 'wine-noise-train', 'digits-test'])('agrees with a full eigendecomposition on %s', (name) => {
    const corpus = readLabelled(name);
    const model = euclidean(corpus);
    const centred = toMatrix(model.transform(corpus.rows));
    shiftColumns(centred, columnMeans(centred));
    const { values, vectors } = symmetricEigen(multiply(centred, centred, { transposeA: true }));
    const exact = multiply(centred, vectors, { transposeB: true });
    const total = values.reduce((sum, value) => sum + value);

    const { points, shares } = project(model, { corpus });
    ['x', 'y'].forEach((axis, j) => {
      expect(shares[j]).toBeCloseTo(values[j] / total, 6);
      const agreement = points.reduce((sum, point, i) => sum + point[axis] * exact.data[i * exact.columns + j], 0);
      expect(Math.abs(agreement) / values[j]).toBeCloseTo(1, 5);
    });
  });

  it.each([1, 2])('keeps the distances of a metric of %i dimensions', (dimensions) => {
    const [corpus, queries] = ['wine-train', 'wine-test'].map(readLabelled);
    const model = train(corpus, { C: 10, dimensions, threads: 1 });
    const [first, ...others] = project(model, { corpus, queries }).points;
    expect(others).toHaveLength(177);
    for (const { x, y, row, isQuery, label } of others) {
      const set = isQuery ? queries : corpus;
      expect(Math.hypot(x - first.x, y - first.y)).toBeCloseTo(model.distance(corpus.rows[0], set.rows[row]), 8);
      expect(label).toBe(set.labels[row]);
    }
  });

  it('finds no direction among equal rows', () => {
    const corpus = { rows: Array.from({ length: 7 }, () => [0.1, 0.7]) };
    expect(project(euclidean(corpus, { scale: 'none' }), { corpus }).shares).toEqual([0, 0]);
  });

  it('samples from all of a large set, but names a fault by its own row', () => {
    const corpus = blobs(9000, 2, 3);
    const model = euclidean(corpus);
    const { points, rows } = project(model, { corpus });
    expect([new Set(points.map(({ row }) => row)).size, rows]).toEqual([2000, 9000]);
    expect(points.at(-1).row).toBeGreaterThan(8900);
    corpus.rows[8765][1] = Number.NaN;
    expect(() => project(model, { corpus })).toThrow('corpus.rows[8765][1] is NaN');
  });
});
