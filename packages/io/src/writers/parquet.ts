import { ByteWriter, type ColumnSource, ParquetWriter, type SchemaElement } from 'hyparquet-writer';
import type { Cell, Scalar } from '../batches/batch.js';
import { cellsOf, isGap, itemsOf, type OutputField, type OutputTable, type ValueType } from './table.js';

const TYPES: Record<ValueType, [Omit<SchemaElement, 'name'>, (value: Scalar) => unknown]> = {
  text: [{ type: 'BYTE_ARRAY', converted_type: 'UTF8' }, String],
  boolean: [{ type: 'BOOLEAN' }, Boolean],
  integer: [{ type: 'INT64' }, (value) => BigInt(value as string | number)],
  number: [{ type: 'DOUBLE' }, Number],
};

/** A list has the three levels that the format prescribes. */
function elementsOf(field: OutputField): SchemaElement[] {
  const { name } = field;
  const value: Omit<SchemaElement, 'name'> =
    field.type === 'vector' ? { type: field.bits === 32 ? 'FLOAT' : 'DOUBLE' } : TYPES[field.type][0];
  if (field.type !== 'vector' && !field.isList) return [{ name, repetition_type: 'OPTIONAL', ...value }];
  return [
    { name, repetition_type: 'OPTIONAL', converted_type: 'LIST', num_children: 1 },
    { name: 'list', repetition_type: 'REPEATED', num_children: 1 },
    { name: 'element', repetition_type: 'OPTIONAL', ...value },
  ];
}

function columnSource(field: OutputField, cells: Cell[]): ColumnSource {
  const { name } = field;
  if (field.type === 'vector') {
    // Learned coordinates neither repeat nor compress, and nobody filters by them.
    const data = cells.map((cell) => itemsOf(cell ?? []));
    return { name, data, encoding: 'PLAIN', codec: 'UNCOMPRESSED', statistics: false };
  }
  const typed = (value: Cell): unknown => (isGap(value) ? null : TYPES[field.type][1](value as Scalar));
  return { name, data: cells.map((cell) => (field.isList && cell !== null ? itemsOf(cell).map(typed) : typed(cell))) };
}

/** Each batch is a row group. */
export async function* parquetBytes({ fields, batches }: OutputTable): AsyncIterable<Uint8Array> {
  const buffer = new ByteWriter();
  function written(): Uint8Array {
    const bytes = new Uint8Array(buffer.getBuffer());
    // The buffer starts again, while its `offset` goes on counting the bytes of the file.
    buffer.index = 0;
    return bytes;
  }
  const schema = [{ name: 'schema', num_children: fields.length }, ...fields.flatMap(elementsOf)];
  const file = new ParquetWriter({ writer: buffer, schema });
  for await (const batch of batches) {
    const columnData = fields.map((field, index) => columnSource(field, cellsOf(batch, index)));
    await file.write({ columnData, rowGroupSize: batch.rows });
    yield written();
  }
  await file.finish();
  yield written();
}
