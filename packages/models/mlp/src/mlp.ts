import type { NetworkOptions, SavedNetwork } from '@mlrank/glm';
import { Network, readSavedNetwork } from '@mlrank/glm/internal';
import {
  addScaled,
  type DenseMatrix,
  type MatrixLike,
  multiply,
  rowOf,
  toRows,
  transpose,
  zeros,
} from '@mlrank/linalg';
import { checkInteger, checkOptionNames, type ModelHeader, modelHeader, openModelFile } from '@mlrank/validate';

/** z = tanh(x·w1 + b1) and a = z·w2 + b2, where w1 is nin × nhidden and w2 is nhidden × nout. */
export interface MlpLayers {
  w1: number[][];
  b1: number[];
  w2: number[][];
  b2: number[];
}

/** The numbers of inputs, hidden units and outputs. */
export interface MlpShape {
  nin: number;
  nhidden: number;
  nout: number;
}

export interface MlpOptions extends MlpShape, NetworkOptions<MlpLayers> {}

export interface SavedMlp extends ModelHeader<'mlp'>, SavedNetwork, MlpShape {}

export function checkShape(shape: MlpShape): number[] {
  return (['nin', 'nhidden', 'nout'] as const).map((name) => checkInteger(name, shape[name], { min: 1 }));
}

/** A perceptron with one layer of tanh units. It never changes: training and `withWeights` give a new one. */
export class Mlp extends Network {
  readonly nhidden: number;

  constructor(options: MlpOptions) {
    super(checkShape(options), options);
    this.nhidden = options.nhidden;
  }

  /** The outputs y, their activations a, and the hidden units' values z. */
  forward(rows: MatrixLike): { y: number[][]; z: number[][]; a: number[][] } {
    const { y, inputs, a } = this.run(rows);
    return { y: toRows(y), z: toRows(inputs[1]), a: toRows(a) };
  }

  unpack(): MlpLayers {
    const [[w1, b1], [w2, b2]] = this.layers.map((layer) => layer.unpack(this.packed));
    return { w1, b1, w2, b2 };
  }

  withWeights(weights: ArrayLike<number> | MlpLayers): Mlp {
    return new Mlp({ ...this.toJSON(), weights });
  }

  toJSON(): SavedMlp {
    const { nin, ...rest } = this.saved();
    return { ...modelHeader('mlp', 1), nin, nhidden: this.nhidden, ...rest };
  }

  /**
   * On one row let M be ∂²D/∂a², δ = y − t, and z′ = 1 − z² the slopes of the hidden units. Then
   *
   *     hidden j with output k:  c = z′ⱼ·(w2·M)ⱼₖ
   *     hidden j with hidden m:  c = z′ⱼ·z′ₘ·(w2·M·w2ᵀ)ⱼₘ, less 2zⱼ·z′ⱼ·(w2·δ)ⱼ if j = m
   *
   * and, as w2ⱼₖ multiplies zⱼ, its pairs with unit j's own weights have a further δₖ·z′ⱼ·[x, 1].
   */
  protected override setHiddenCurvature(
    hessian: DenseMatrix,
    [x, z]: DenseMatrix[],
    y: DenseMatrix,
    targets: DenseMatrix,
  ): void {
    const [first, second] = this.layers;
    const { nout } = this;
    const w2 = transpose(second.matrixIn(this.packed));
    // From here on, each matrix has a row for each unit and a column for each row of data.
    const values = transpose(z);
    const slopes = { ...values, data: values.data.map((value) => 1 - value * value) };
    const deltas = transpose({ ...y, data: y.data.map((value, at) => value - targets.data[at]) });
    const hiddenDeltas = multiply(w2, deltas);
    const bySlope = (j: number, row: Float64Array): Float64Array =>
      row.map((value, i) => value * slopes.data[j * x.rows + i]);

    for (let j = 0; j < this.nhidden; j++) {
      const mixed = zeros(nout, x.rows);
      for (let k = 0; k < nout; k++) {
        const c = rowOf(mixed, k);
        for (let l = 0; l < nout; l++) addScaled(c, w2.data[j * nout + l], this.curvatures(y, k, l));
        c.set(bySlope(j, c));
        first.setCurvature(hessian, j, x, [second, k, z], c);

        const direct = { rows: 1, columns: x.rows, data: bySlope(j, rowOf(deltas, k)) };
        const sums = [...multiply(direct, x).data, direct.data.reduce((sum, value) => sum + value)];
        for (const [input, sum] of sums.entries()) {
          const [row, column] = [first.placeOf(j, input), second.placeOf(k, j)];
          hessian.data[row * hessian.columns + column] += sum;
          hessian.data[column * hessian.columns + row] += sum;
        }
      }
      const paired = multiply(w2, mixed);
      for (let i = 0, at = j * x.rows; i < x.rows; i++, at++)
        paired.data[at] -= 2 * values.data[at] * hiddenDeltas.data[at];
      for (let m = 0; m <= j; m++) first.setCurvature(hessian, j, x, [first, m, x], bySlope(m, rowOf(paired, m)));
    }
  }
}

/** An untrained network, with the given weights or with draws from N(0, 1 / (fan-in + 1)). */
export function createMlp(options: MlpOptions): Mlp {
  checkOptionNames('createMlp', options, ['nin', 'nhidden', 'nout', 'output', 'prior', 'beta', 'weights', 'seed']);
  return new Mlp(options);
}

/** Opens what `toJSON` gave, as JSON text or as the object. */
export function loadMlp(saved: unknown): Mlp {
  const fields = openModelFile(saved, 'mlp', 1);
  const [nin, nhidden, nout] = ['nin', 'nhidden', 'nout'].map(fields.count);
  return new Mlp({ nin, nhidden, nout, ...readSavedNetwork(fields, (nin + 1) * nhidden + (nhidden + 1) * nout) });
}
