// Batches from rows, for the formats that are read a row at a time.
import {
  BATCH_CELLS,
  type Batch,
  type BatchColumn,
  type Cell,
  type Floats,
  isList,
  type List,
  type ListColumn,
} from './batch.js';

const isGap = (cell: Cell): boolean => cell === null || cell === undefined;
const isNumberOrGap = (cell: Cell): boolean => typeof cell === 'number' || isGap(cell);

function isNumberList(cell: Cell): boolean {
  if (!isList(cell)) return false;
  if (ArrayBuffer.isView(cell)) return true;
  for (let i = 0; i < cell.length; i++) if (typeof cell[i] !== 'number') return false;
  return true;
}

/** Rows of `width` numbers each. They are not copied. */
export function vectorColumn(values: Floats, rows: number, width: number): ListColumn {
  const offsets = new Uint32Array(rows + 1);
  for (let row = 1; row <= rows; row++) offsets[row] = row * width;
  return { kind: 'list', values, offsets };
}

function listColumn(lists: readonly (List | null | undefined)[]): ListColumn {
  const offsets = new Uint32Array(lists.length + 1);
  for (let row = 0; row < lists.length; row++) offsets[row + 1] = offsets[row] + (lists[row]?.length ?? 0);
  const is32 = lists.every((list) => !list?.length || list instanceof Float32Array);
  const values = new (is32 ? Float32Array : Float64Array)(offsets[lists.length]);
  for (let row = 0; row < lists.length; row++) values.set((lists[row] ?? []) as ArrayLike<number>, offsets[row]);
  return { kind: 'list', values, offsets };
}

/** The narrowest kind of column that holds the cells, of which none may be a hole. Lists of 32-bit floats stay so. */
export function columnOfCells(cells: readonly Cell[]): BatchColumn | undefined {
  if (cells.every(isGap)) return undefined;
  if (cells.every(isNumberOrGap)) {
    const values = new Float64Array(cells.length);
    for (let row = 0; row < cells.length; row++) values[row] = (cells[row] ?? Number.NaN) as number;
    return { kind: 'number', values };
  }
  if (cells.every((cell) => typeof cell === 'string' || isGap(cell)))
    return { kind: 'text', values: cells as string[] };
  if (cells.every((cell) => isGap(cell) || isNumberList(cell)) && cells.some((cell) => (cell as List)?.length > 0))
    return listColumn(cells as List[]);
  return { kind: 'mixed', values: cells };
}

export interface PlacedRow {
  /** Cells past its end are gaps. */
  readonly cells: readonly Cell[];
  readonly position: number;
}

function batchOf(rows: readonly PlacedRow[], width: number): Batch {
  const positions = rows.map(({ position }) => position);
  return {
    rows: rows.length,
    columns: Array.from({ length: width }, (_, j) => columnOfCells(rows.map(({ cells }) => cells[j]))),
    positionOf: (row) => positions[row],
  };
}

/** Rows come in runs, since a promise for each would cost more than reading it. */
export async function* batchesOfRows(
  runs: AsyncIterable<Iterable<PlacedRow>> | Iterable<Iterable<PlacedRow>>,
): AsyncIterable<Batch> {
  let rows: PlacedRow[] = [];
  let [width, items] = [0, 0];
  for await (const run of runs) {
    for (const row of run) {
      rows.push(row);
      width = Math.max(width, row.cells.length);
      // Eight characters take the room of a number.
      for (const cell of row.cells)
        items += isList(cell) ? cell.length : typeof cell === 'string' ? cell.length >> 3 : 0;
      if (rows.length * (width + 16) + items < BATCH_CELLS) continue;
      yield batchOf(rows, width);
      [rows, width, items] = [[], 0, 0];
    }
  }
  if (rows.length > 0) yield batchOf(rows, width);
}
