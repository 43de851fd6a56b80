import type { Random } from '@mlrank/linalg';
import { type FloatMatrix, type Floats, floatTypeOf } from '@mlrank/linalg/kernels';
import type { Member } from '../model/network.js';

/** A member's parameters lie end to end: its first matrix, its second, and a gate for each input. */
export interface Layout {
  /** Without the constant. */
  inputs: number;
  hidden: number;
  outputs: number;
}

export const weightCount = ({ inputs, hidden, outputs }: Layout): number =>
  (inputs + 1) * (hidden + outputs) + hidden * outputs;

export function viewsOf(layout: Layout, parameters: Floats): Member & { gates: Floats } {
  const { inputs, hidden, outputs } = layout;
  const [middle, end] = [(inputs + 1) * (hidden + outputs), weightCount(layout)];
  return {
    first: { rows: inputs + 1, columns: hidden + outputs, data: parameters.subarray(0, middle) },
    second: { rows: hidden, columns: outputs, data: parameters.subarray(middle, end) },
    gates: parameters.subarray(end),
  };
}

/** The member whose first matrix has each input's gate multiplied in. A gate below 0 is shut. */
export function gated(layout: Layout, parameters: Floats, into?: FloatMatrix): Member {
  const { first, second, gates } = viewsOf(layout, parameters);
  const result = into ?? { ...first, data: new (floatTypeOf(parameters))(first.data.length) };
  const [from, to] = [first.data, result.data];
  for (let row = 0, at = 0; row < first.rows; row++) {
    const gate = row < layout.inputs ? Math.max(0, gates[row]) : 1;
    for (const end = at + first.columns; at < end; at++) to[at] = gate * from[at];
  }
  return { first: result, second };
}

// The path that skips the hidden layer starts at this share of the usual size.
const SKIP = 0.3;

/** Uniform within ±1/√inputs, and open gates. */
export function initialParameters(layout: Layout, random: Random): Float32Array {
  const parameters = new Float32Array(weightCount(layout) + layout.inputs).fill(1);
  const { first, second } = viewsOf(layout, parameters);
  for (const { rows, data } of [first, second]) {
    for (let at = 0; at < data.length; at++) data[at] = (2 * random.uniform() - 1) / Math.sqrt(rows);
  }
  for (let at = 0; at < first.data.length; at++) if (at % first.columns >= layout.hidden) first.data[at] *= SKIP;
  return parameters;
}
