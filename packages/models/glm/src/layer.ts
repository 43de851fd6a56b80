import {
  createRandom,
  type DenseMatrix,
  expInPlace,
  type MatrixLike,
  multiply,
  type Random,
  toMatrix,
  toRows,
  toVector,
  transpose,
  zeros,
} from '@mlrank/linalg';
import { checkOptionNames, InputError } from '@mlrank/validate';

/** One unit, with the values of its inputs on every row. */
type Unit = readonly [layer: Layer, unit: number, x: DenseMatrix];

/** [x, 1], with row i multiplied by factors[i]. */
function extended({ rows, columns, data }: DenseMatrix, factors?: Float64Array): DenseMatrix {
  const result = zeros(rows, columns + 1);
  for (let i = 0, from = 0, to = 0; i < rows; i++) {
    const factor = factors ? factors[i] : 1;
    for (let j = 0; j < columns; j++) result.data[to++] = factor * data[from++];
    result.data[to++] = factor;
  }
  return result;
}

/** One layer's place among the packed weights: from `start`, each unit's input weights in turn, then the biases. */
export class Layer {
  readonly biasStart: number;
  readonly end: number;

  constructor(
    readonly inputs: number,
    readonly units: number,
    readonly start: number,
  ) {
    this.biasStart = start + inputs * units;
    this.end = this.biasStart + units;
  }

  /** The place of a unit's weight. Input number `inputs` is the constant 1, whose weight is the bias. */
  placeOf(unit: number, input: number): number {
    return input < this.inputs ? this.start + unit * this.inputs + input : this.biasStart + unit;
  }

  /** units × inputs, sharing the memory of `packed`. */
  matrixIn(packed: Float64Array): DenseMatrix {
    return { rows: this.units, columns: this.inputs, data: packed.subarray(this.start, this.biasStart) };
  }

  /** Fills the layer with draws from N(0, 1 / (inputs + 1)). */
  draw(packed: Float64Array, random: Random): void {
    for (let at = this.start; at < this.end; at++) packed[at] = random.normal() / Math.sqrt(this.inputs + 1);
  }

  /** Fills the layer from w (inputs × units) and b, which errors call `w${suffix}` and `b${suffix}`. */
  pack(packed: Float64Array, w: unknown, b: unknown, suffix: number): void {
    const matrix = toMatrix(w as MatrixLike, `weights.w${suffix}`);
    if (matrix.rows !== this.inputs || matrix.columns !== this.units) {
      throw new InputError(
        `weights.w${suffix} is ${matrix.rows} × ${matrix.columns}, but must be ${this.inputs} × ${this.units}: ` +
          'a row for each input of the layer, and a column for each unit.',
      );
    }
    packed.set(transpose(matrix).data, this.start);
    packed.set(toVector(b, `weights.b${suffix}`, { length: this.units, each: 'unit' }), this.biasStart);
  }

  unpack(packed: Float64Array): [w: number[][], b: number[]] {
    return [toRows(transpose(this.matrixIn(packed))), Array.from(packed.subarray(this.biasStart, this.end))];
  }

  /** x·w + b */
  apply(packed: Float64Array, x: DenseMatrix): DenseMatrix {
    const a = multiply(x, this.matrixIn(packed), { transposeB: true });
    for (let i = 0, at = 0; i < a.rows; i++) {
      for (let bias = this.biasStart; bias < this.end; bias++) a.data[at++] += packed[bias];
    }
    return a;
  }

  /** Writes this layer's part of the gradient of Σ deltas∘a. */
  differentiate(gradient: Float64Array, x: DenseMatrix, deltas: DenseMatrix): void {
    multiply(deltas, x, { transposeA: true, into: this.matrixIn(gradient) });
    gradient.fill(0, this.biasStart, this.end);
    for (let i = 0, at = 0; i < deltas.rows; i++) {
      for (let bias = this.biasStart; bias < this.end; bias++) gradient[bias] += deltas.data[at++];
    }
  }

  /** Sets the Hessian between two units' weights to Σᵢ cᵢ·[xᵢ, 1]ᵀ[x′ᵢ, 1], given c = ∂²D/∂a∂a′ on each row. */
  setCurvature(hessian: DenseMatrix, unit: number, x: DenseMatrix, other: Unit, c: Float64Array): void {
    if (c.every((value) => value === 0)) return;
    const [otherLayer, otherUnit, otherX] = other;
    const block = multiply(extended(x, c), extended(otherX), { transposeA: true });
    for (let i = 0; i < block.rows; i++) {
      const row = this.placeOf(unit, i);
      for (let j = 0; j < block.columns; j++) {
        const column = otherLayer.placeOf(otherUnit, j);
        const value = block.data[i * block.columns + j];
        hessian.data[row * hessian.columns + column] = value;
        hessian.data[column * hessian.columns + row] = value;
      }
    }
  }
}

/** The layers between the given numbers of inputs, hidden units and outputs. */
export function stackLayers(sizes: readonly number[]): Layer[] {
  const layers: Layer[] = [];
  for (let i = 1; i < sizes.length; i++) layers.push(new Layer(sizes[i - 1], sizes[i], layers.at(-1)?.end ?? 0));
  return layers;
}

/** Weights that are given as one list or as { w1, b1, … }, or else drawn from the seed. */
export function packWeights(layers: Layer[], given: unknown, seed: number): Float64Array {
  const packed = new Float64Array(layers[layers.length - 1].end);
  const random = createRandom(seed);
  if (given === undefined) {
    for (const layer of layers) layer.draw(packed, random);
  } else if (typeof given === 'object' && given !== null && !('length' in given)) {
    const parts = given as Record<string, unknown>;
    const names = layers.flatMap((_, i) => [`w${i + 1}`, `b${i + 1}`]);
    checkOptionNames('weights', parts, names);
    for (const [i, layer] of layers.entries()) layer.pack(packed, parts[names[2 * i]], parts[names[2 * i + 1]], i + 1);
  } else {
    packed.set(toVector(given, 'weights', { length: packed.length, each: 'weight and bias' }));
  }
  return packed;
}

/** tanh a = 1 − 2 / (exp(2a) + 1) */
export function tanhInPlace(values: Float64Array): void {
  for (let at = 0; at < values.length; at++) values[at] *= 2;
  expInPlace(values);
  for (let at = 0; at < values.length; at++) values[at] = 1 - 2 / (values[at] + 1);
}
