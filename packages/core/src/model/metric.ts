import type { Scaling } from '@mlrank/columns';
import type { Similarity } from '@mlrank/evaluation';
import { type Kernel, kernelMatrix } from '@mlrank/kernel';
import {
  type DenseMatrix,
  getBlock,
  multiply,
  scaleColumns,
  selectColumns,
  selectRows,
  stackColumns,
  zeros,
} from '@mlrank/linalg';
import { applyNetwork, type Network } from '@mlrank/network/model';

/** How a row becomes one block of features for each kernel, or a single block of scaled features without any. */
export interface Inputs {
  scaling: Scaling;
  kernels: Kernel[];
  /** The unscaled rows against which kernels are computed. */
  basis: DenseMatrix | null;
}

/** All that is needed to embed a row. */
export interface Metric extends Inputs {
  similarity: Similarity;
  diagonal: boolean;
  /** L for each block; if W is diagonal, one row with the root of each weight. */
  factors: DenseMatrix[];
  /** Whether features of weight 0 are left out of a diagonal metric's output. */
  compact: boolean;
  /** Its outputs follow those of the factors, which may have no rows. */
  network?: Network;
}

export function standardize(
  { rows, columns, data }: DenseMatrix,
  { center, scale }: Pick<Scaling, 'center' | 'scale'>,
): DenseMatrix {
  const scaled = new Float64Array(data.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, at++) scaled[at] = (data[at] - center[j]) / scale[j];
  }
  return { rows, columns, data: scaled };
}

export function isPrecomputed({ kernels }: Pick<Inputs, 'kernels'>): boolean {
  return kernels[0]?.settings.type === 'precomputed';
}

export function inputBlocks(inputs: Inputs, rows: DenseMatrix): DenseMatrix[] {
  const { scaling, kernels, basis } = inputs;
  if (isPrecomputed(inputs)) {
    const width = rows.columns / kernels.length;
    return kernels.map((_, index) => getBlock(rows, 0, index * width, rows.rows, width));
  }
  if (!basis) return [standardize(rows, scaling)];
  return kernels.map((kernel) => {
    // χ² needs features that stay non-negative, so they are divided but not centred.
    const own = kernel.settings.type === 'chi2' ? { ...scaling, center: scaling.center.map(() => 0) } : scaling;
    return kernelMatrix(kernel, standardize(rows, own), standardize(basis, own));
  });
}

/** The columns of a diagonal block that reach the output. */
export function outputColumns({ compact }: Metric, factor: DenseMatrix): number[] {
  const all = Array.from(factor.data.keys());
  const weighted = all.filter((column) => factor.data[column] !== 0);
  return compact ? (weighted.length > 0 ? weighted : [0]) : all;
}

/** Each block of L as an ordinary matrix. */
export function denseFactors(metric: Metric): DenseMatrix[] {
  return metric.factors.map((factor) => {
    if (!metric.diagonal) return factor;
    const square = zeros(factor.columns, factor.columns);
    for (let j = 0; j < factor.columns; j++) square.data[j * factor.columns + j] = factor.data[j];
    return selectRows(square, outputColumns(metric, factor));
  });
}

/** z = L·features for each block. */
export function embedBlocks(metric: Metric, rows: DenseMatrix): DenseMatrix[] {
  return inputBlocks(metric, rows).map((features, index) => {
    const factor = metric.factors[index];
    if (!metric.diagonal) return multiply(features, factor, { transposeB: true });
    const weighted = scaleColumns(features, factor.data);
    return metric.compact ? selectColumns(weighted, outputColumns(metric, factor)) : weighted;
  });
}

export function embedRows(metric: Metric, rows: DenseMatrix): DenseMatrix {
  const { network } = metric;
  return stackColumns([...embedBlocks(metric, rows), ...(network ? [applyNetwork(network, rows)] : [])]);
}

/** The metric that learns nothing: scaled features as they are. */
export function plainMetric(scaling: Scaling, similarity: Similarity): Metric {
  const ones = { rows: 1, columns: scaling.scale.length, data: scaling.scale.map(() => 1) };
  return { scaling, similarity, kernels: [], basis: null, diagonal: true, factors: [ones], compact: false };
}

/** The metric of a network alone. The scaling and the similarity are those of its baseline. */
export function networkMetric(network: Network, scaling: Scaling, similarity: Similarity): Metric {
  return { ...plainMetric(scaling, similarity), diagonal: false, factors: [zeros(0, scaling.scale.length)], network };
}
