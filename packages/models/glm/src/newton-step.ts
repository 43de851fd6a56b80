import { dot, multiply, rowOf, transpose, zeros } from '@mlrank/linalg';
import { InputError } from '@mlrank/validate';
import type { Examples } from './data.js';
import type { Glm } from './glm.js';
import { Layer } from './layer.js';
import { readPrior } from './prior.js';
import { solveSemidefinite, undetermined } from './pseudo-inverse.js';

/**
 * Newton steps for one model and data set. They are solved on centred inputs, where a column with a large mean
 * (years, say) is not mistaken for the bias. A unit's bias there is b + mean·w; its other weights are the same.
 */
export class NewtonSteps {
  private readonly centred: Examples;
  private readonly means: Float64Array;
  private readonly layer: Layer;
  private readonly precisions: Float64Array;

  constructor(
    private readonly model: Glm,
    { rows, targets }: Examples,
  ) {
    const columns = transpose(rows);
    // Measured from the first value, the mean of a constant column is exact.
    this.means = new Float64Array(rows.columns).map((_, j) => {
      const column = rowOf(columns, j);
      return column[0] + column.reduce((sum, value) => sum + (value - column[0]), 0) / rows.rows;
    });
    const data = rows.data.map((value, at) => value - this.means[at % rows.columns]);
    this.centred = { rows: { ...rows, data }, targets };
    this.layer = new Layer(model.nin, model.nout, 0);
    this.precisions = readPrior(model.prior, this.layer.end).precisions;
  }

  /** Whether the prior leaves any weight free. If not, E is sure to have a minimum. */
  get hasFreeWeights(): boolean {
    return this.precisions.includes(0);
  }

  /** −H⁺g at the given weights. */
  from(weights: Float64Array, gradient: Float64Array): Float64Array {
    const { layer, means, model, precisions } = this;
    const size = weights.length;
    const hessian = zeros(size, size);
    const { data } = hessian;
    const term = model.withWeights(this.shiftBiases(weights, 1)).dataHessian(this.centred);
    for (const [i, row] of term.entries()) data.set(row, i * size);
    const descent = gradient.map((slope) => -slope);
    for (let at = 0; at < data.length; at++) data[at] *= model.beta;
    for (let unit = 0; unit < layer.units; unit++) {
      // The plain bias as a function of the centred weights has these slopes.
      const slopes = [...means.map((mean) => -mean), 1];
      const places = slopes.map((_, input) => layer.placeOf(unit, input));
      const bias = places[layer.inputs];
      for (const [i, row] of places.entries()) {
        for (const [j, column] of places.entries())
          data[row * size + column] += precisions[bias] * slopes[i] * slopes[j];
        if (row === bias) continue;
        data[row * size + row] += precisions[row];
        descent[row] -= slopes[i] * gradient[bias];
      }
    }
    if (!data.every(Number.isFinite) || !descent.every(Number.isFinite)) {
      throw new InputError('The values in rows or targets are so large that their products overflow. Rescale them.');
    }
    return this.shiftBiases(solveSemidefinite(hessian, descent), -1);
  }

  /** The largest change that a step makes to any activation. */
  reach(step: Float64Array): number {
    const { data } = this.layer.apply(this.shiftBiases(step, 1), this.centred.rows);
    return data.reduce((most, change) => Math.max(most, Math.abs(change)), 0);
  }

  /** The inputs whose weights neither the data nor a prior on them fix: constant or collinear columns. */
  redundantInputs(): number[] {
    const { layer, precisions } = this;
    const { rows } = this.centred;
    const gram = multiply(rows, rows, { transposeA: true });
    for (let input = 0; input < layer.inputs; input++) {
      const places = Array.from({ length: layer.units }, (_, unit) => layer.placeOf(unit, input));
      const diagonal = input * (layer.inputs + 1);
      // Raising the diagonal makes an input with a prior independent of the others.
      if (places.every((place) => precisions[place] > 0)) gram.data[diagonal] = 2 * gram.data[diagonal] + 1;
    }
    return undetermined(gram);
  }

  private shiftBiases(weights: Float64Array, sign: 1 | -1): Float64Array {
    const result = weights.slice();
    const matrix = this.layer.matrixIn(weights);
    for (let unit = 0; unit < matrix.rows; unit++) {
      result[this.layer.biasStart + unit] += sign * dot(rowOf(matrix, unit), this.means);
    }
    return result;
  }
}
