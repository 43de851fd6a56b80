import { meanScores, readCutoffs } from '@mlrank/evaluation/internal';
import {
  type DenseMatrix,
  type MatrixLike,
  rowRange,
  scaleColumns,
  symmetricEigen,
  toMatrix,
  transpose,
} from '@mlrank/linalg';
import { InputError } from '@mlrank/validate';
import { baselineOf } from '../baseline.js';
import { readRankable } from '../data.js';
import { type Metric, plainMetric } from '../model/metric.js';
import { dimensionalityOf, spectrumOf } from '../model/spectrum.js';
import { placeRows } from '../scoring.js';
import { examplesOf, isStack, type MatlabData, type MatlabLabels, readLabels, readSlices } from './arguments.js';

/** The means over queries, and the best k of each measure that has one. */
export interface MlrPerformance {
  AUC: number;
  KNN: number;
  PrecAtK: number;
  MAP: number;
  MRR: number;
  NDCG: number;
  dimensionality: number;
  KNNk: number;
  PrecAtKk: number;
  NDCGk: number;
}

type MetricArgument = ArrayLike<number> | MatlabData;

// Eigenvalues within this share of the largest are rounding.
const ROUNDING = 1e-6;

function checkSemiDefinite(values: Float64Array): void {
  const [least, most] = values.reduce(([low, high], value) => [Math.min(low, value), Math.max(high, value)], [0, 0]);
  if (least < -ROUNDING * most)
    throw new InputError(`W has the eigenvalue ${least}, so it is not a metric. Give a positive semi-definite W.`);
}

const rootsOf = (values: Float64Array): Float64Array => values.map((value) => Math.sqrt(Math.max(0, value)));

/** L with LᵀL = W. Distances depend only on the symmetric part of W. */
function factorOf(W: DenseMatrix): DenseMatrix {
  const mirrored = transpose(W).data;
  const { values, vectors } = symmetricEigen({ ...W, data: W.data.map((value, at) => (value + mirrored[at]) / 2) });
  checkSemiDefinite(values);
  return transpose(scaleColumns(transpose(vectors), rootsOf(values)));
}

function readMetric(W: MetricArgument, count: number, width: number): Pick<Metric, 'diagonal' | 'factors'> {
  const isVector = typeof (W as ArrayLike<unknown>)[0] === 'number';
  const parts = isStack(W)
    ? W.map((slice) => toMatrix(slice, 'W'))
    : [isVector ? transpose(toMatrix([W as ArrayLike<number>], 'W')) : toMatrix(W as MatrixLike, 'W')];
  if (parts.length === count && parts.every(({ rows, columns }) => rows === width && columns === width)) {
    return { diagonal: false, factors: parts.map(factorOf) };
  }
  const [{ rows, columns, data }] = parts;
  if (parts.length > 1 || rows !== width || columns !== count) {
    const depth = (size: number): string => (size > 1 ? ` × ${size}` : '');
    throw new InputError(
      `W is ${rows} × ${columns}${depth(parts.length)}, but for this data it must be ${width} × ${width}${depth(count)}, ` +
        `or ${width} × ${count} if diagonal. Each example is a column of X.`,
    );
  }
  checkSemiDefinite(data);
  const roots = transpose({ rows, columns, data: rootsOf(data) });
  return { diagonal: true, factors: Array.from({ length: count }, (_, index) => rowRange(roots, index, index + 1)) };
}

/** As `mlr_test`. W = [] is the native metric. Without Xtest, each training example queries all the others. */
export function mlrTest(
  W: MetricArgument,
  testK: number | readonly number[],
  Xtrain: MatlabData,
  Ytrain: MatlabLabels,
  Xtest?: MatlabData,
  Ytest?: MatlabLabels,
): MlrPerformance {
  const slices = readSlices(Xtrain, 'Xtrain');
  const [{ rows: items, columns: width }, asKernels] = [slices[0], slices.length > 1];
  const testSlices = Xtest && readSlices(Xtest, 'Xtest');
  const queries = testSlices && {
    ...examplesOf(testSlices, asKernels),
    ...readLabels(Ytest as MatlabLabels, 'Ytest', { queries: testSlices[0].rows, items, leaveOneOut: false }),
  };
  // Test lists say all there is to say, so Ytrain may then be empty.
  const facts = queries?.relevant ? {} : readLabels(Ytrain, 'Ytrain', { queries: items, items, leaveOneOut: true });
  const data = readRankable({ corpus: { ...examplesOf(slices, asKernels), ...facts }, queries });

  const origin = new Float64Array(data.corpus.columns);
  const inputs = {
    ...plainMetric({ center: origin, means: origin, scale: origin.map(() => 1) }, 'distance'),
    kernels: asKernels ? slices.map(() => ({ settings: { type: 'precomputed' as const } })) : [],
  };
  const isNative = W === null || (W as ArrayLike<number>).length === 0;
  const metric = isNative ? baselineOf(inputs, data.corpus) : { ...inputs, ...readMetric(W, slices.length, width) };
  const scores = meanScores(
    { ...placeRows(metric, data), relevance: data.relevance, ks: readCutoffs(testK), discount: 'mlr' },
    data.statedQueries,
  );
  return {
    AUC: scores.auc,
    KNN: scores.knn,
    PrecAtK: scores.precAtK,
    MAP: scores.map,
    MRR: scores.mrr,
    NDCG: scores.ndcg,
    dimensionality: dimensionalityOf(
      isNative ? new Array(data.corpus.columns).fill(1) : spectrumOf(metric.factors, metric.diagonal),
    ),
    KNNk: scores.knnK,
    PrecAtKk: scores.precAtKK,
    NDCGk: scores.ndcgK,
  };
}
