import {
  columnDots,
  type DenseMatrix,
  dot,
  multiply,
  rowOf,
  scaleColumns,
  scaleInPlace,
  unitRows,
  zeros,
} from '@mlrank/linalg';
import type { PassData, PassRequest } from './job.js';

export interface Embedding {
  /** Z, such that an item scores −‖z_q − z_x‖². */
  points: DenseMatrix;
  /** Turns a derivative by Z into the derivative by L. */
  pullBack(slopes: DenseMatrix): Float64Array;
}

export function embed(
  { features, temperature, singlePrecision }: Pick<PassData, 'features' | 'temperature' | 'singlePrecision'>,
  { factor, diagonal }: Pick<PassRequest, 'factor' | 'diagonal'>,
): Embedding {
  const linear: Embedding = diagonal
    ? { points: scaleColumns(features, factor.data), pullBack: (slopes) => columnDots(slopes, features) }
    : {
        points: multiply(features, factor, { transposeB: true, singlePrecision }),
        pullBack: (slopes) => multiply(slopes, features, { transposeA: true, singlePrecision }).data,
      };
  return temperature === null ? linear : onSphere(linear, Math.sqrt(temperature / 2));
}

/** On a sphere of radius √(τ/2), minus the squared distance is τ·cosine − τ. */
function onSphere(linear: Embedding, radius: number): Embedding {
  const { rows, columns } = linear.points;
  const { units: points, lengths } = unitRows(linear.points);
  scaleInPlace(points.data, radius);
  return {
    points,
    pullBack(slopes) {
      const tangents = zeros(rows, columns);
      for (let i = 0; i < rows; i++) {
        if (lengths[i] === 0) continue;
        const [slope, point] = [rowOf(slopes, i), rowOf(points, i)];
        const outward = dot(slope, point) / (radius * radius);
        const stretch = radius / lengths[i];
        for (let j = 0; j < columns; j++) tangents.data[i * columns + j] = stretch * (slope[j] - outward * point[j]);
      }
      return linear.pullBack(tangents);
    },
  };
}
