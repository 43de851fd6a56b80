import {
  backend,
  blank,
  blockOf,
  type FloatMatrix,
  type Floats,
  type FloatType,
  type Task,
} from '@mlrank/linalg/kernels';
import type { Pass } from '@mlrank/solver';
import { outputLayer } from '../model/network.js';
import { gated, type Layout, viewsOf, weightCount } from './parameters.js';

/** relu(sums)·mask into the hidden units. The first `hidden` columns of `sums` then hold the slopes of that. */
function activate({ rows, columns, data: sums }: FloatMatrix, hidden: number, mask: Floats, units: Floats): void {
  for (let i = 0, unit = 0; i < rows; i++) {
    for (let at = i * columns, end = at + hidden; at < end; at++, unit++) {
      const slope = Number(sums[at] > 0) * mask[unit];
      units[unit] = slope * sums[at];
      sums[at] = slope;
    }
  }
}

/** Turns those slopes into the risk's, given its slopes by the hidden units and by the outputs. */
function chain({ rows, columns, data: slopes }: FloatMatrix, byUnits: FloatMatrix, byOutputs: FloatMatrix): void {
  const [hidden, units] = [byUnits.columns, byUnits.data];
  for (let i = 0, unit = 0; i < rows; i++) {
    for (let at = i * columns, end = at + hidden; at < end; at++) slopes[at] *= units[unit++];
    slopes.set(byOutputs.data.subarray(i * byOutputs.columns, (i + 1) * byOutputs.columns), i * columns + hidden);
  }
}

/** From the slopes by gate·weight to those by each. A shut gate gets the slope that it would have at 0. */
function throughGates(layout: Layout, parameters: Floats, gradient: Floats): void {
  const { first, gates } = viewsOf(layout, parameters);
  const byGate = viewsOf(layout, gradient).gates;
  for (let row = 0, at = 0; row < layout.inputs; row++) {
    const gate = Math.max(0, gates[row]);
    let sum = 0;
    for (const end = at + first.columns; at < end; at++) {
      sum += gradient[at] * parameters[at];
      gradient[at] *= gate;
    }
    byGate[row] = sum;
  }
}

/** The risk of a member on a batch, and its gradient by the parameters. It keeps its memory from step to step. */
export class Backpropagation {
  readonly gradient: Floats;
  private readonly first: FloatMatrix;
  private sums: FloatMatrix;
  private units: FloatMatrix;

  constructor(
    private readonly layout: Layout,
    private readonly type: FloatType,
  ) {
    this.gradient = new type(weightCount(layout) + layout.inputs);
    this.first = blank(layout.inputs + 1, layout.hidden + layout.outputs, type);
    this.sums = this.units = blank(0, 0);
  }

  /** `mask` has a factor for each hidden unit of each row. */
  *run(parameters: Floats, inputs: FloatMatrix, mask: Floats, pass: Pass): Task<number> {
    const { layout, gradient } = this;
    if (inputs.rows > this.sums.rows) {
      this.sums = blank(inputs.rows, this.first.columns, this.type);
      this.units = blank(inputs.rows, layout.hidden, this.type);
    }
    const [sums, units] = [this.sums, this.units].map((matrix) => blockOf(matrix, 0, inputs.rows));
    const { first, second } = gated(layout, parameters, this.first);
    backend().product(inputs, first, sums);
    activate(sums, layout.hidden, mask, units.data);
    const { risk, gradient: byOutputs } = yield* pass.run(outputLayer(sums, units, second), 'gradient');
    if (!byOutputs) throw new RangeError('The outputs of the network overflowed.');

    const by = viewsOf(layout, gradient);
    backend().product(units, byOutputs, by.second, { transposeA: true });
    backend().product(byOutputs, second, units, { transposeB: true });
    chain(sums, units, byOutputs);
    backend().product(inputs, sums, by.first, { transposeA: true });
    throughGates(layout, parameters, gradient);
    return risk;
  }
}
