import { type Metric, outputColumns, standardize } from '@mlrank/core/internal';
import {
  columnDots,
  type DenseMatrix,
  dot,
  indexRange,
  multiply,
  rowOf,
  scaleColumns,
  shiftColumns,
  transpose,
} from '@mlrank/linalg';
import { CLIP, type Network } from '@mlrank/network/model';
import { type Layer, layersOf } from '../network-layers.js';
import { matrix } from '../tensor.js';
import { beyondFloats, Graph, joined, TINY, type Value } from './graph.js';

// Beyond this the soft clip is flat, and a square could overflow.
const FAR = 1e6;
// Terms this many times their sum leave it too few of 32 bits.
const MOST_CANCELLED = 50;

/**
 * (x − center) / scale, with no digits lost where the centre is far from 0: in 32 bits, x minus a float near the
 * centre is exact, and what that leaves of the centre is small.
 */
function standardized(x: Value, center: number[], scale: number[]): Value {
  if (x.type === 'F64') return x.apply('Sub', center).apply('Div', scale);
  if (scale.some((unit) => Math.fround(unit) < TINY)) throw beyondFloats();
  const rest = center.map((value) => value - Math.fround(value));
  return x.apply('Sub', center).apply('Sub', rest).apply('Div', scale);
}

function applyFactor(metric: Metric, factor: DenseMatrix, features: Value): Value {
  if (!metric.diagonal) return features.times(matrix(transpose(factor)));
  const weighted = features.apply('Mul', factor.data);
  return metric.compact ? weighted.select(outputColumns(metric, factor)) : weighted;
}

/** Whether L·x is a small sum of large terms, as where L undoes a large mean that the model does not subtract. */
function cancels({ scaling, factors: [factor], similarity }: Metric): boolean {
  const { means, scale } = scaling;
  const mean = standardize({ rows: 1, columns: means.length, data: means }, scaling);
  const isCosine = similarity === 'cosine';
  // A z-score is about 1. A cosine depends on the size of the terms only beside that of their sum.
  const terms = transpose(
    scaleColumns(
      factor,
      mean.data.map((value, j) => (isCosine || scale[j] === 1 ? value : 1)),
    ),
  );
  const { data: image } = multiply(mean, factor, { transposeB: true });
  const allowed = MOST_CANCELLED ** 2 * (isCosine ? dot(image, image) : 1);
  return columnDots(terms, terms).some((square) => square > allowed);
}

function linearPart(metric: Metric, x: Value): Value {
  const { center, scale } = metric.scaling;
  const type = !metric.diagonal && cancels(metric) ? 'F64' : 'F32';
  return applyFactor(metric, metric.factors[0], standardized(x.as(type), [...center], [...scale])).as('F32');
}

function kernelValues({ settings }: Metric['kernels'][number], rows: Value, basis: DenseMatrix): Value {
  if (settings.type === 'rbf') {
    // An origin inside the data keeps ‖a‖² + ‖b‖² − 2a·b accurate.
    const origin = rowOf(basis, 0).slice();
    const moved = { ...basis, data: basis.data.slice() };
    shiftColumns(moved, origin);
    const [left, right] = [rows.apply('Sub', origin), transpose(moved)];
    const products = left.times(matrix(right)).apply('Mul', -2);
    const distances = products.apply('Add', left.squaredLengths()).apply('Add', columnDots(right, right));
    return distances.apply('Mul', -settings.gamma).apply('Exp');
  }
  const products = rows.times(matrix(transpose(basis)));
  if (settings.type !== 'polynomial') return products;
  return products.apply('Mul', settings.gamma).apply('Add', settings.coef0).apply('Pow', settings.degree);
}

/** In 64 bits, since L takes small differences of kernel values. */
function kernelParts(metric: Metric, input: Value): Value[] {
  const { kernels, factors, scaling, basis } = metric;
  const x = input.as('F64');
  const width = factors[0].columns;
  const rows = basis ? standardized(x, [...scaling.center], [...scaling.scale]) : x;
  return kernels.flatMap((kernel, at) => {
    if (factors[at].rows === 0) return [];
    const values = basis
      ? kernelValues(kernel, rows, standardize(basis, scaling))
      : rows.select([...indexRange(at * width, (at + 1) * width)]);
    return applyFactor(metric, factors[at], values);
  });
}

function networkPart(network: Network, x: Value): Value {
  const { ramps, members, gain } = layersOf(network);
  const z = standardized(x, network.inputs.center, network.inputs.scale).apply('Clip', -FAR, FAR);
  const clipped = z.apply(
    'Div',
    z
      .apply('Mul', z)
      .apply('Div', CLIP ** 2)
      .apply('Add', 1)
      .apply('Sqrt'),
  );
  const steps = (): Value =>
    standardized(
      x.select(ramps.map(({ feature }) => feature)),
      ramps.map(({ low }) => low),
      ramps.map(({ low, high }) => high - low),
    ).apply('Clip', 0, 1);
  const inputs = clipped.beside(ramps.length > 0 ? [steps()] : []);
  const through = ({ weights, bias }: Layer): Value => inputs.times(matrix(weights)).apply('Add', bias);
  const outputs = members.map(({ hidden, skip, output }) =>
    through(hidden).apply('Relu').times(matrix(output)).apply('Add', through(skip)).unit(),
  );
  const all = joined(outputs).apply('Mul', gain);
  return network.projection ? all.times(matrix(transpose(network.projection))) : all;
}

export function metricGraph(metric: Metric): Graph {
  const { scaling, kernels, factors, network, similarity } = metric;
  return new Graph(scaling.scale.length, (x) => {
    const parts = kernels.length > 0 ? kernelParts(metric, x) : factors[0].rows > 0 ? [linearPart(metric, x)] : [];
    if (network) parts.push(networkPart(network, x));
    const vectors = joined(parts);
    return similarity === 'cosine' ? vectors.unit() : vectors;
  });
}
