// A table as rows of plain cells, for CSV and its kin. A vector is spread over the columns z1, z2 and so on.
import { type Cell, cellAt, type Floats, isList } from '../batches/batch.js';
import { isGap, itemsOf, type OutputBatch, type OutputField, type OutputTable, type ValueField } from './table.js';

export type FlatRow = (string | number | boolean | null)[];

export function flatHeader(fields: readonly OutputField[]): string[] {
  return fields.flatMap((field) =>
    field.type === 'vector' ? Array.from({ length: field.width }, (_, j) => `z${j + 1}`) : field.name,
  );
}

export function flatCell(cell: Cell, { separator }: Pick<ValueField, 'separator'>): FlatRow[number] {
  if (!isList(cell)) return isGap(cell) ? null : (cell as FlatRow[number]);
  return separator === undefined ? JSON.stringify(itemsOf(cell)) : cell.join(separator);
}

function flatRow(fields: readonly OutputField[], { columns }: OutputBatch, row: number): FlatRow {
  const cells: FlatRow = [];
  for (const [index, field] of fields.entries()) {
    const cell = cellAt(columns[index], row);
    if (field.type !== 'vector') cells.push(flatCell(cell, field));
    else for (const value of (cell ?? []) as Floats) cells.push(value);
  }
  return cells;
}

const PIECE_CHARACTERS: number = 2 ** 16;

/** The head, a line for each row, and the tail. Nothing is yielded before the first rows, so an early error leaves none. */
export async function* textPieces(
  batches: OutputTable['batches'],
  line: (batch: OutputBatch, row: number) => string,
  head = '',
  tail = '',
): AsyncIterable<string> {
  let text = head;
  for await (const batch of batches) {
    for (let row = 0; row < batch.rows; row++) {
      text += line(batch, row);
      if (text.length < PIECE_CHARACTERS) continue;
      yield text;
      text = '';
    }
  }
  yield text + tail;
}

export function flatText(
  { fields, batches }: OutputTable,
  line: (row: FlatRow) => string,
  head?: string,
  tail?: string,
): AsyncIterable<string> {
  return textPieces(batches, (batch, row) => line(flatRow(fields, batch, row)), head, tail);
}
