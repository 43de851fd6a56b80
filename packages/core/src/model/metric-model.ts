import { pointsFor } from '@mlrank/evaluation/internal';
import { type KernelFunction, kernelName } from '@mlrank/kernel';
import {
  addScaled,
  blockDiagonal,
  columnDots,
  type DenseMatrix,
  dot,
  getBlock,
  type MatrixLike,
  multiply,
  rowOf,
  selectRows,
  toRows,
  zeros,
} from '@mlrank/linalg';
import { checkOptionNames, describeValue, InputError } from '@mlrank/validate';
import { type Metric, outputColumns } from './metric.js';
import { type ModelContents, openContents, type SavedMetric, saveContents } from './metric-file.js';
import { checkWidth, type Examples, embeddedSource, gatherAll, readExamples } from './rows.js';
import type { Diagnostics, Settings, Tuning } from './settings.js';
import { dimensionalityOf, spectrumOf } from './spectrum.js';

/** z = L·((x − center) / scale) and W = LᵀL. With kernels, L acts on the kernel values of that scaled row. */
export interface ExportedMetric {
  /** Rows; a vector if diagonal; a list of those for several kernels. */
  W: number[] | number[][] | number[][][];
  /** Rows; a list of those for several kernels. */
  L: number[][] | number[][][];
  center: number[];
  scale: number[];
  /** For a kernel that is computed from features: the unscaled rows against which it is taken. */
  basis?: number[][];
}

/** A learned distance. */
export interface MetricModel {
  readonly settings: Readonly<Settings>;
  readonly diagnostics: Readonly<Diagnostics>;
  /** Null unless the model came from `tune`. */
  readonly tuning: Readonly<Tuning> | null;
  /** What training had to say. A file does not keep these. */
  readonly warnings: readonly string[];
  readonly featureNames: readonly string[] | null;
  readonly labelColumn: string | null;
  readonly idColumn: string | null;
  /** The training mean of each feature, for filling in missing values. */
  readonly featureMeans: readonly number[];
  /** The metric on scaled features, as rows. With several kernels it is block-diagonal. */
  readonly W: number[][];
  /** W = LᵀL, with one row for each output dimension. */
  readonly L: number[][];
  /** The diagonal of W, which is 0 for a feature that has dropped out. Empty for a kernel model. */
  readonly featureWeights: number[];
  /** Each kernel's share of the variance of the embedded training rows. */
  readonly kernelShares: { kernel: string; share: number }[];
  /** The fewest of W's largest eigenvalues that hold 95% of its trace. */
  readonly dimensionality: number;
  /** Embeds rows, or precomputed kernels, where the learned distance is Euclidean. For cosines they have length 1. */
  transform(rows: MatrixLike | Examples): number[][];
  /** The distance between two embedded rows: √((a − b)ᵀW(a − b)) on scaled features. */
  distance(a: ArrayLike<number>, b: ArrayLike<number>): number;
  export(): ExportedMetric;
  toJSON(): SavedMetric;
}

/** Each block of L as an ordinary matrix. */
function squareFactors(metric: Metric): DenseMatrix[] {
  return metric.factors.map((factor) => {
    if (!metric.diagonal) return factor;
    const square = zeros(factor.columns, factor.columns);
    for (let j = 0; j < factor.columns; j++) square.data[j * factor.columns + j] = factor.data[j];
    return selectRows(square, outputColumns(metric, factor));
  });
}

const gramOf = (factor: DenseMatrix): DenseMatrix => multiply(factor, factor, { transposeA: true });

/** The model hands out the same rows each time, so they must not change. */
const frozenRows = (matrix: DenseMatrix): number[][] =>
  Object.freeze(toRows(matrix).map((row) => Object.freeze(row))) as number[][];

// The key is registered, so that models pass between the ESM and CommonJS builds.
const CONTENTS: unique symbol = Symbol.for('mlrank.metric.contents');

export function contentsOf(model: MetricModel, name = 'model'): ModelContents {
  const contents = (model as { [CONTENTS]?: ModelContents })?.[CONTENTS];
  if (contents) return contents;
  throw new InputError(
    `${name} must be a model from train, tune, euclidean or loadModel, but it is ${describeValue(model)}.`,
  );
}

export function createModel(contents: ModelContents, warnings: readonly string[] = []): MetricModel {
  const { metric, kernelSummary, settings, diagnostics, tuning, featureNames, labelColumn, idColumn } = contents;
  const embed = (examples: Examples): DenseMatrix => {
    const source = readExamples(examples);
    checkWidth(metric, source, 'the input');
    return gatherAll(embeddedSource(metric, source));
  };
  const cached = <T>(compute: () => T): (() => T) => {
    let value: T | undefined;
    return () => (value ??= compute());
  };
  const W = cached(() => frozenRows(blockDiagonal(squareFactors(metric).map(gramOf))));
  const L = cached(() => frozenRows(blockDiagonal(squareFactors(metric))));
  const dimensionality = cached(() =>
    dimensionalityOf(kernelSummary?.spectrum ?? spectrumOf(metric.factors, metric.diagonal)),
  );

  const model: MetricModel = {
    settings,
    diagnostics,
    tuning,
    warnings,
    featureNames,
    labelColumn,
    idColumn,
    featureMeans: Array.from(metric.scaling.means),
    featureWeights: kernelSummary ? [] : Array.from(columnDots(metric.factors[0], metric.factors[0])),
    kernelShares: settings.kernels.map((kernel, at) => ({
      kernel: kernelName(kernel),
      share: kernelSummary?.shares[at] ?? 0,
    })),
    get W() {
      return W();
    },
    get L() {
      return L();
    },
    get dimensionality() {
      return dimensionality();
    },
    transform(input) {
      const isExamples = typeof input === 'object' && input !== null && !Array.isArray(input) && !('columns' in input);
      const vectors = embed(isExamples ? (input as Examples) : { rows: input as MatrixLike });
      return toRows(getBlock(pointsFor(vectors, metric.similarity), 0, 0, vectors.rows, vectors.columns));
    },
    distance(a, b) {
      const points = pointsFor(embed({ rows: [a, b] }), metric.similarity);
      const difference = rowOf(points, 0);
      addScaled(difference, -1, rowOf(points, 1));
      return Math.sqrt(dot(difference, difference));
    },
    export() {
      const weights = metric.factors.map((factor) =>
        metric.diagonal ? Array.from(factor.data, (root) => root * root) : toRows(gramOf(factor)),
      );
      const factors = squareFactors(metric).map((factor) =>
        toRows(factor.rows > 0 ? factor : zeros(1, factor.columns)),
      );
      return {
        W: (weights.length > 1 ? weights : weights[0]) as ExportedMetric['W'],
        L: factors.length > 1 ? factors : factors[0],
        center: Array.from(metric.scaling.center),
        scale: Array.from(metric.scaling.scale),
        ...(metric.basis && { basis: toRows(metric.basis) }),
      };
    },
    toJSON: () => saveContents(contents),
  };
  return Object.defineProperty(model, CONTENTS, { value: contents });
}

export interface LoadOptions {
  /** The user's own kernel functions, in the order in which training was given them. */
  kernelFunctions?: readonly KernelFunction[];
}

/** Opens a saved model from JSON text or the parsed object. It checks every field, and never loads code. */
export function loadModel(saved: unknown, options: LoadOptions = {}): MetricModel {
  checkOptionNames('loadModel', options, ['kernelFunctions']);
  return createModel(openContents(saved, options.kernelFunctions ?? []));
}
