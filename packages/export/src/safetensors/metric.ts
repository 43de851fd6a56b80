import { denseFactors, type Metric } from '@mlrank/core/internal';
import { blockDiagonal, type DenseMatrix, multiply } from '@mlrank/linalg';
import { CLIP, type Network } from '@mlrank/network/model';
import { layersOf } from '../network-layers.js';
import { checkSize, matrix, type Tensor, vector } from '../tensor.js';
import { type Arrays, UNIT } from './file.js';

const SCALED = "S = (X - t['center']) / t['scale']";

function kernelFormula({ settings }: Metric['kernels'][number]): string {
  if (settings.type === 'rbf') return `np.exp(-${settings.gamma} * np.stack([((S - b) ** 2).sum(1) for b in B], 1))`;
  if (settings.type === 'polynomial') return `(${settings.gamma} * S @ B.T + ${settings.coef0}) ** ${settings.degree}`;
  return 'S @ B.T';
}

function matrixPart(metric: Metric): Arrays {
  const { scaling, kernels, basis, diagonal, factors, network } = metric;
  const columns = factors.length * factors[0].columns;
  if (diagonal) checkSize(8 * columns ** 2, 'Write onnx, which holds a diagonal as a vector.');
  const L = blockDiagonal(denseFactors(metric));
  if (kernels.length > 0 && !basis) return { tensors: { L: matrix(L) }, formula: ["Z = X @ t['L'].T"] };
  const tensors = { L: matrix(L), center: vector(scaling.center), scale: vector(scaling.scale) };
  if (basis) {
    const values = kernels.map(kernelFormula).join(', ');
    return {
      tensors: { ...tensors, basis: matrix(basis) },
      formula: [SCALED, "B = (t['basis'] - t['center']) / t['scale']", `Z = np.hstack([${values}]) @ t['L'].T`],
    };
  }
  const W = (): Tensor =>
    diagonal ? vector(factors[0].data.map((root) => root * root)) : matrix(multiply(L, L, { transposeA: true }));
  return { tensors: network ? tensors : { W: W(), ...tensors }, formula: [SCALED, "Z = S @ t['L'].T"] };
}

/** Tensors of one shape along a new first axis. */
function stacked(parts: Tensor[]): Tensor {
  const data = new Float64Array(parts.length * parts[0].data.length);
  for (const [at, part] of parts.entries()) data.set(part.data, at * part.data.length);
  return { shape: [parts.length, ...parts[0].shape], data };
}

function networkPart(network: Network): Arrays {
  const { inputs, projection } = network;
  const { ramps, members, gain } = layersOf(network);
  const ofMembers = (part: (member: (typeof members)[number]) => DenseMatrix): Tensor =>
    stacked(members.map(part).map(matrix));
  const asRow = (data: Float64Array): DenseMatrix => ({ rows: 1, columns: data.length, data });
  return {
    tensors: {
      input_center: vector(inputs.center),
      input_scale: vector(inputs.scale),
      ramp_feature: { ...vector(ramps.map(({ feature }) => feature)), type: 'I64' },
      ramp_low: vector(ramps.map(({ low }) => low)),
      ramp_high: vector(ramps.map(({ high }) => high)),
      hidden: ofMembers(({ hidden }) => hidden.weights),
      hidden_bias: ofMembers(({ hidden }) => asRow(hidden.bias)),
      skip: ofMembers(({ skip }) => skip.weights),
      skip_bias: ofMembers(({ skip }) => asRow(skip.bias)),
      output: ofMembers(({ output }) => output),
      gain: vector([gain]),
      ...(projection && { projection: matrix(projection) }),
    },
    formula: [
      "A = (X - t['input_center']) / t['input_scale']",
      "R = (X[:, t['ramp_feature']] - t['ramp_low']) / (t['ramp_high'] - t['ramp_low'])",
      `A = np.hstack([A / np.hypot(1, A / ${CLIP}), np.clip(R, 0, 1)])`,
      "H = np.maximum(A @ t['hidden'] + t['hidden_bias'], 0)",
      "N = t['gain'] * np.hstack(list(unit(A @ t['skip'] + t['skip_bias'] + H @ t['output'])))",
      ...(projection ? ["N = N @ t['projection'].T"] : []),
    ],
  };
}

export function metricArrays(metric: Metric): Arrays {
  const isCosine = metric.similarity === 'cosine';
  const linear = !metric.network || metric.factors[0].rows > 0 ? matrixPart(metric) : undefined;
  const network = metric.network && networkPart(metric.network);
  return {
    tensors: { ...linear?.tensors, ...network?.tensors },
    formula: [
      ...(network || isCosine ? [UNIT] : []),
      ...(linear?.formula ?? []),
      ...(network ? [...network.formula, linear ? 'Z = np.hstack([Z, N])' : 'Z = N'] : []),
      ...(isCosine ? ['Z = unit(Z)'] : []),
    ],
  };
}
