import { areRenamed, type Column, describeFeatures, type Encoded, type Row } from '@mlrank/columns';
import { pointsFor } from '@mlrank/evaluation/internal';
import { type KernelFunction, kernelName } from '@mlrank/kernel';
import {
  addScaled,
  blockDiagonal,
  columnDots,
  type DenseMatrix,
  dot,
  getBlock,
  multiply,
  rowOf,
  toRows,
  zeros,
} from '@mlrank/linalg';
import { checkOptionNames, describeValue, InputError } from '@mlrank/validate';
import { denseFactors, type Metric } from './metric.js';
import { type ModelContents, openContents, type SavedMetric, saveContents } from './metric-file.js';
import { checkWidth, type Examples, embeddedSource, gatherAll, type Rows } from './rows.js';
import type { DataSummary, Diagnostics, Settings, Tuning } from './settings.js';
import { dimensionalityOf, spectrumOf } from './spectrum.js';
import { type NamedExamples, readFeatures, type Schema } from './tables.js';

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
  /** For a table with categories, dates or gaps: what each feature of x is. */
  features?: string[];
}

/** A learned distance. */
export interface MetricModel {
  readonly settings: Readonly<Settings>;
  readonly diagnostics: Readonly<Diagnostics>;
  /** Null unless the model came from `tune`. */
  readonly tuning: Readonly<Tuning> | null;
  /** What training had to say. A file does not keep these. */
  readonly warnings: readonly string[];
  /** What training read. Null in a file from release 1.0.0. */
  readonly trainedOn: Readonly<DataSummary> | null;
  /** The columns that it takes. */
  readonly featureNames: readonly string[] | null;
  /** What each of those is taken for, and the features that they become. Null if all are numbers without gaps. */
  readonly encoding: { readonly kinds: readonly Column['kind'][]; readonly features: readonly string[] } | null;
  readonly labelColumn: string | null;
  readonly idColumn: string | null;
  /** The training mean of each column, for filling in missing values: 0 for one that is no number. */
  readonly featureMeans: readonly number[];
  /** The metric on scaled features, as rows. With several kernels it is block-diagonal. A network has none, and throws. */
  readonly W: number[][];
  /** W = LᵀL, with one row for each output dimension. */
  readonly L: number[][];
  /** For each column, its part of the diagonal of W, or its share in a network: 0 if it has dropped out. Empty for a kernel model. */
  readonly featureWeights: number[];
  /** Each kernel's share of the variance of the embedded training rows. */
  readonly kernelShares: { kernel: string; share: number }[];
  /** The fewest of W's largest eigenvalues that hold 95% of its trace. */
  readonly dimensionality: number;
  /** Embeds rows, or precomputed kernels, where the learned distance is Euclidean. For cosines they have length 1. */
  transform(rows: Rows | Examples): number[][];
  /** The distance between two embedded rows: √((a − b)ᵀW(a − b)) on scaled features. */
  distance(a: ArrayLike<number> | Row, b: ArrayLike<number> | Row): number;
  export(): ExportedMetric;
  toJSON(): SavedMetric;
}

/** All of L, which a network lacks. */
function squareFactors(metric: Metric): DenseMatrix[] {
  if (metric.network) {
    throw new InputError(
      'This model is a network, so it has no matrix W or L. Its transform gives the vectors, and its feature weights say ' +
        'what it relies on. It exports as onnx or safetensors. For one matrix, train or tune without a network.',
    );
  }
  return denseFactors(metric);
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

export const schemaOf = (contents: ModelContents): Schema => ({ ...contents, means: contents.metric.scaling.means });

/** The features of some examples, checked against the model. Errors call them `owner`. */
export function featuresFor(contents: ModelContents, examples: NamedExamples, owner = ''): Encoded {
  const encoded = readFeatures(schemaOf(contents), examples, owner);
  checkWidth(contents.metric, encoded.source, `the ${owner || 'input'}`);
  return encoded;
}

/** What the model says of each of the user's columns. */
function byColumn({
  metric,
  columns,
  kernelSummary,
  networkSummary,
}: ModelContents): Pick<MetricModel, 'encoding' | 'featureMeans' | 'featureWeights'> {
  const { means } = metric.scaling;
  const weights =
    networkSummary?.weights ?? (kernelSummary ? [] : Array.from(columnDots(metric.factors[0], metric.factors[0])));
  if (!columns) return { encoding: null, featureMeans: Array.from(means), featureWeights: [...weights] };
  const features = describeFeatures(columns);
  const [featureMeans, sums] = [0, 1].map(() => columns.map(() => 0));
  features.forEach(({ column, isIndicator }, j) => {
    sums[column] += weights[j];
    if (columns[column].kind === 'number' && !isIndicator) featureMeans[column] = means[j];
  });
  const encoding = { kinds: columns.map(({ kind }) => kind), features: features.map(({ name }) => name) };
  return { encoding, featureMeans, featureWeights: kernelSummary ? [] : sums };
}

export function createModel(contents: ModelContents, warnings: readonly string[] = []): MetricModel {
  const { metric, kernelSummary, settings, diagnostics, tuning, trainedOn, featureNames, labelColumn, idColumn } =
    contents;
  const embed = (examples: NamedExamples): DenseMatrix => {
    const isRenamed = !contents.columns && areRenamed(featureNames, examples.featureNames);
    return gatherAll(
      embeddedSource(
        metric,
        featuresFor(contents, isRenamed ? { ...examples, featureNames: undefined } : examples).source,
      ),
    );
  };
  const cached = <T>(compute: () => T): (() => T) => {
    let value: T | undefined;
    return () => (value ??= compute());
  };
  const W = cached(() => frozenRows(blockDiagonal(squareFactors(metric).map(gramOf))));
  const L = cached(() => frozenRows(blockDiagonal(squareFactors(metric))));
  const dimensionality = cached(
    () =>
      contents.networkSummary?.dimensionality ??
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
    trainedOn,
    ...byColumn(contents),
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
      const vectors = embed(isExamples ? (input as Examples) : { rows: input as Rows });
      return toRows(getBlock(pointsFor(vectors, metric.similarity), 0, 0, vectors.rows, vectors.columns));
    },
    distance(a, b) {
      const points = pointsFor(embed({ rows: [a, b] as Rows }), metric.similarity);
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
        ...(model.encoding && { features: [...model.encoding.features] }),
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
