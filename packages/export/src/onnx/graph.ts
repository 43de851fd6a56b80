import { InputError } from '@mlrank/validate';
import { type ElementType, scalar, type Tensor, type TypedTensor, vector } from '../tensor.js';

type Attributes = Record<string, number | number[]>;

export interface Node {
  operator: string;
  inputs: string[];
  output: string;
  attributes: Attributes;
}

/** TensorProto.DataType */
export const DATA_TYPES: Record<ElementType, number> = { F32: 1, I64: 7, F64: 11 };
const [INPUT, OUTPUT] = ['features', 'vectors'];

/** Nearly the least 32-bit float that has all its digits. */
export const TINY = 1e-37;

export const beyondFloats = (): InputError =>
  new InputError(
    'Some features are too large or too small for the 32-bit floats of an ONNX graph. Write safetensors, which ' +
      'keeps 64 bits, or change their units and train again.',
  );

/** A matrix with one row for each row of the input. Each operation adds a node of operator set 13 to its graph. */
export class Value {
  constructor(
    private readonly graph: Graph,
    readonly name: string,
    readonly columns: number,
    readonly type: ElementType,
  ) {}

  private node(operator: string, inputs: string[], attributes: Attributes, columns: number, type = this.type): Value {
    return new Value(this.graph, this.graph.addNode(operator, [this.name, ...inputs], attributes), columns, type);
  }

  /** An operator on single elements. A list holds one number for each column. */
  apply(operator: string, ...operands: (Value | ArrayLike<number> | number)[]): Value {
    const names = operands.map((operand) =>
      operand instanceof Value
        ? operand.name
        : this.graph.addConstant(typeof operand === 'number' ? scalar(operand) : vector(operand), this.type),
    );
    return this.node(operator, names, {}, this.columns);
  }

  times(weights: Tensor): Value {
    return this.node('MatMul', [this.graph.addConstant(weights, this.type)], {}, weights.shape[1]);
  }

  select(columns: number[]): Value {
    return this.node('Gather', [this.graph.addConstant(vector(columns), 'I64')], { axis: 1 }, columns.length);
  }

  beside(others: Value[]): Value {
    const columns = others.reduce((sum, other) => sum + other.columns, this.columns);
    const names = others.map(({ name }) => name);
    return others.length > 0 ? this.node('Concat', names, { axis: 1 }, columns) : this;
  }

  as(type: ElementType): Value {
    return type === this.type ? this : this.node('Cast', [], { to: DATA_TYPES[type] }, this.columns, type);
  }

  squaredLengths(): Value {
    return this.node('ReduceSumSquare', [], { axes: [1] }, 1);
  }

  /** Rows of length 1. Zeros stay zeros, and dividing by the largest element first keeps the squares in range. */
  unit(): Value {
    const largest = this.apply('Abs').node('ReduceMax', [], { axes: [1] }, 1);
    const bounded = this.apply('Div', largest.apply('Max', TINY));
    return bounded.apply('Div', bounded.squaredLengths().apply('Sqrt').apply('Max', TINY));
  }
}

export const joined = ([first, ...others]: Value[]): Value => first.beside(others);

export class Graph {
  readonly nodes: Node[] = [];
  readonly constants = new Map<string, TypedTensor>();
  readonly input: Value;
  readonly output: Value;

  constructor(features: number, build: (input: Value) => Value) {
    this.input = new Value(this, INPUT, features, 'F32');
    const result = build(this.input).as('F32');
    this.nodes.push({ operator: 'Identity', inputs: [result.name], output: OUTPUT, attributes: {} });
    this.output = new Value(this, OUTPUT, result.columns, 'F32');
  }

  addNode(operator: string, inputs: string[], attributes: Attributes): string {
    const output = `${operator}_${this.nodes.length}`;
    this.nodes.push({ operator, inputs, output, attributes });
    return output;
  }

  addConstant(tensor: Tensor, type: ElementType): string {
    for (let at = 0; type === 'F32' && at < tensor.data.length; at++) {
      if (!Number.isFinite(Math.fround(tensor.data[at]))) throw beyondFloats();
    }
    const name = `constant_${this.constants.size}`;
    this.constants.set(name, { ...tensor, type });
    return name;
  }
}
