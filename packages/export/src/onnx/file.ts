// The messages of onnx.proto that a graph needs. Each number is a field of the message that its function names.
import { PbfWriter } from 'pbf';
import { byteCount, bytesOf, checkSize, type TypedTensor } from '../tensor.js';
import { DATA_TYPES, type Graph, type Node, type Value } from './graph.js';

// Those of ONNX 1.8, so that old runtimes open the file too.
const [IR_VERSION, OPERATOR_SET] = [7, 13];
const ATTRIBUTE_TYPES = { INT: 2, INTS: 7 };

function attributeProto([name, value]: [string, number | number[]], out: PbfWriter): void {
  out.writeStringField(1, name);
  if (Array.isArray(value)) for (const each of value) out.writeVarintField(8, each);
  else out.writeVarintField(3, value);
  out.writeVarintField(20, Array.isArray(value) ? ATTRIBUTE_TYPES.INTS : ATTRIBUTE_TYPES.INT);
}

function nodeProto({ operator, inputs, output, attributes }: Node, out: PbfWriter): void {
  for (const input of inputs) out.writeStringField(1, input);
  out.writeStringField(2, output);
  out.writeStringField(3, output);
  out.writeStringField(4, operator);
  for (const attribute of Object.entries(attributes)) out.writeMessage(5, attributeProto, attribute);
}

function tensorProto([name, tensor]: [string, TypedTensor], out: PbfWriter): void {
  for (const size of tensor.shape) out.writeVarintField(1, size);
  out.writeVarintField(2, DATA_TYPES[tensor.type]);
  out.writeStringField(8, name);
  out.writeBytesField(9, bytesOf(tensor));
}

function tensorShapeProto(columns: number, out: PbfWriter): void {
  out.writeMessage(1, () => out.writeStringField(2, 'rows'), null);
  out.writeMessage(1, () => out.writeVarintField(1, columns), null);
}

function tensorTypeProto({ type, columns }: Value, out: PbfWriter): void {
  out.writeVarintField(1, DATA_TYPES[type]);
  out.writeMessage(2, tensorShapeProto, columns);
}

function valueInfoProto(value: Value, out: PbfWriter): void {
  out.writeStringField(1, value.name);
  out.writeMessage(2, () => out.writeMessage(1, tensorTypeProto, value), null);
}

function graphProto({ nodes, constants, input, output }: Graph, out: PbfWriter): void {
  for (const node of nodes) out.writeMessage(1, nodeProto, node);
  out.writeStringField(2, 'transform');
  for (const constant of constants) out.writeMessage(5, tensorProto, constant);
  out.writeMessage(11, valueInfoProto, input);
  out.writeMessage(12, valueInfoProto, output);
}

function stringStringEntryProto([key, value]: [string, string], out: PbfWriter): void {
  out.writeStringField(1, key);
  out.writeStringField(2, value);
}

/** A ModelProto. */
export function onnxBytes(graph: Graph, metadata: Record<string, string>): Uint8Array {
  checkSize([...graph.constants.values()].reduce((sum, tensor) => sum + byteCount(tensor), 0));
  const out = new PbfWriter();
  out.writeVarintField(1, IR_VERSION);
  out.writeStringField(2, 'mlrank');
  out.writeMessage(7, graphProto, graph);
  out.writeMessage(8, () => out.writeVarintField(2, OPERATOR_SET), null);
  for (const entry of Object.entries(metadata)) out.writeMessage(14, stringStringEntryProto, entry);
  // The writer's buffer is longer than the message.
  return out.finish().slice();
}
