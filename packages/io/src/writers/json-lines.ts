import { type Cell, cellAt } from '../batches/batch.js';
import { textPieces } from './flat-rows.js';
import { isGap, itemsOf, type OutputBatch, type OutputField, type OutputTable, type ValueType } from './table.js';
import { terminalText } from './text.js';

type Part = (batch: OutputBatch, row: number) => string;

/** The escapes that make text safe on a terminal are also JSON's. */
const quoted = (text: string): string => terminalText(JSON.stringify(text));

function scalarJson(cell: Cell, type: ValueType): string {
  if (isGap(cell)) return 'null';
  if (type === 'text') return quoted(String(cell));
  return typeof cell === 'string' ? cell : JSON.stringify(cell);
}

function cellJson(cell: Cell, field: OutputField): string {
  if (field.type === 'vector') return JSON.stringify(itemsOf(cell ?? []));
  if (!field.isList || isGap(cell)) return scalarJson(cell, field.type);
  return `[${itemsOf(cell).map((item) => scalarJson(item, field.type))}]`;
}

interface Leaf {
  readonly path: readonly string[];
  readonly part: Part;
}

function objectPart(leaves: readonly Leaf[]): Part {
  const byKey = new Map<string, Leaf[]>();
  for (const { path, part } of leaves)
    byKey.set(path[0], [...(byKey.get(path[0]) ?? []), { path: path.slice(1), part }]);
  const members = [...byKey].flatMap(([key, inner]): [string, Part][] => {
    if (inner.every(({ path }) => path.length > 0)) return [[quoted(key), objectPart(inner)]];
    // A key that holds a value cannot hold an object too, so what lies under it is written beside it.
    return inner.map(({ path, part }) => [quoted([key, ...path].join('.')), part]);
  });
  return (batch, row) => `{${members.map(([key, part]) => `${key}:${part(batch, row)}`)}}`;
}

/** One object on each line. */
export function jsonLines({ fields, batches }: OutputTable): AsyncIterable<string> {
  const record = objectPart(
    fields.map((field, index) => ({
      path: ('path' in field && field.path) || [field.name],
      part: ({ columns }, row) => cellJson(cellAt(columns[index], row), field),
    })),
  );
  return textPieces(batches, (batch, row) => `${record(batch, row)}\n`);
}
