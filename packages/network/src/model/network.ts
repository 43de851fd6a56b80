import { type DenseMatrix, rowOf, setBlock, zeros } from '@mlrank/linalg';
import {
  backend,
  blank,
  blockOf,
  type FloatMatrix,
  floatTypeOf,
  normalized,
  product,
  scaled,
} from '@mlrank/linalg/kernels';
import { type InputLayer, ownersOf, writeInputs } from './inputs.js';

/** With [h, s] = inputs·first, a member gives s + relu(h)·second, at length 1. */
export interface Member {
  first: FloatMatrix;
  second: FloatMatrix;
}

/** Its members' outputs end to end, at length `gain`, and then projected if it has a projection. */
export interface Network {
  inputs: InputLayer;
  members: Member[];
  gain: number;
  projection?: DenseMatrix;
}

/** s + hidden·second, where `sums` is [h, s]. */
export function outputLayer(sums: FloatMatrix, hidden: FloatMatrix, second: FloatMatrix): FloatMatrix {
  const outputs = blank(sums.rows, second.columns, floatTypeOf(sums.data));
  for (let i = 0; i < sums.rows; i++)
    outputs.data.set(sums.data.subarray(i * sums.columns + second.rows, (i + 1) * sums.columns), i * second.columns);
  backend().product(hidden, second, outputs, { add: true });
  return outputs;
}

export function applyMember({ first, second }: Member, inputs: FloatMatrix): FloatMatrix {
  const sums = product(inputs, first);
  const { data, columns } = sums;
  for (let row = 0; row < data.length; row += columns) {
    for (let at = row; at < row + second.rows; at++) data[at] = (data[at] + Math.abs(data[at])) / 2;
  }
  return normalized(outputLayer(sums, blockOf(sums, 0, sums.rows, 0, second.rows), second));
}

/** The network's matrices must be in 64 bits, as they are once it has been trained or opened. */
export function applyNetwork(
  { inputs: layer, members, gain, projection }: Network,
  features: DenseMatrix,
): DenseMatrix {
  const inputs = zeros(features.rows, ownersOf(layer).length + 1);
  for (let i = 0; i < features.rows; i++) writeInputs(layer, rowOf(features, i), inputs.data, i * inputs.columns);
  const width = members[0].second.columns;
  const outputs = zeros(features.rows, members.length * width);
  for (const [at, member] of members.entries()) {
    setBlock(
      outputs,
      0,
      at * width,
      scaled(applyMember(member, inputs), gain / Math.sqrt(members.length)) as DenseMatrix,
    );
  }
  return projection ? (product(outputs, projection, { transposeB: true }) as DenseMatrix) : outputs;
}
