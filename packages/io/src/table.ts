import { InputError, quote } from '@mlrank/validate';
import { type Cell, type DecimalMark, isList, isMissing, numberOf, type Scalar, textKeeper, truthOf } from './cells.js';
import { valueNames } from './feature-columns.js';
import { type Input, streamed } from './input.js';
import { firstRepeat } from './labels.js';
import { checkLimit } from './limits.js';
import { aboutFile } from './messages.js';
import { openRecords } from './open.js';
import { checkOptions, FORMAT_CHECKS, type FormatOptions } from './options.js';
import { type ColumnProfile, decimalMarks, profileRecords, realColumns, rescan } from './profile.js';
import { describeCell, type Records } from './records.js';
import { isTextColumn } from './roles.js';

interface TypedColumn<Type, Value> {
  /** A column that the file does not name is V1, V2 and so on. */
  name: string;
  type: Type;
  /** Null where the cell is missing. */
  values: (Value | null)[];
  /** Each cell as written, without outer spaces: 007 for the number 7, and NA for a missing cell. */
  text: string[];
}

export type Column = TypedColumn<'number', number> | TypedColumn<'text', string> | TypedColumn<'boolean', boolean>;

export interface Table {
  rowCount: number;
  columns: Column[];
  /** The unnamed first column that pandas and R write. */
  rowNames?: string[];
  warnings: string[];
}

function typeOf(column: ColumnProfile): Column['type'] {
  if (column.texts > 0 || column.oddLength || (column.point && column.comma)) return 'text';
  return column.booleans > 0 && column.numbers === 0 ? 'boolean' : 'number';
}

function typedValue(
  cell: Cell,
  text: string,
  type: Column['type'],
  mark: DecimalMark,
): number | string | boolean | null {
  if (type === 'number') {
    const value = numberOf(cell as Scalar, mark);
    return Number.isNaN(value) ? null : value;
  }
  if (isMissing(cell)) return null;
  return type === 'text' ? text : (truthOf(cell) as boolean);
}

async function tableOf(records: Records, options: FormatOptions, warnings: string[]): Promise<Omit<Table, 'warnings'>> {
  const profile = await profileRecords(records);
  const real = realColumns(records, profile);
  const index = real.find((j) => records.fields[j].role === 'index');
  const shown = real.filter((j) => records.fields[j].role !== 'index');
  const numeric = shown.filter((j) => typeOf(profile.columns[j]) === 'number');
  const marks = new Map(decimalMarks(records, profile, numeric, options.decimal).map((mark, k) => [numeric[k], mark]));
  const readers = shown.flatMap((j) => {
    const found = profile.columns[j];
    const type = typeOf(found);
    const odd = found.text ?? found.comma;
    if (type === 'text' && odd && !isTextColumn(found)) {
      warnings.push(
        `A column of numbers is read as text because of ${quote(odd.text)} at ${describeCell(records, odd.position, j)}.`,
      );
    }
    const isSpread = type !== 'text' && found.listLength !== undefined;
    const names = isSpread ? valueNames(records, profile, j) : [records.fields[j].name ?? `V${j + 1}`];
    return names.map((name, item) => ({
      source: j,
      item: isSpread ? item : undefined,
      mark: marks.get(j) ?? '.',
      column: { name, type, values: [] as unknown[], text: [] as string[] },
    }));
  });
  checkLimit('tableCells', profile.rows * readers.length);
  const repeated = firstRepeat(readers.map(({ column }) => column.name));
  if (repeated !== undefined) throw new InputError(`Two columns are named ${quote(repeated)}. Rename one of them.`);

  const keep = textKeeper();
  const rowNames: string[] = [];
  await rescan(records, profile, (cells) => {
    if (index !== undefined) rowNames.push(keep(cells[index]).trim());
    for (const { source, item, mark, column } of readers) {
      const whole = cells[source];
      const cell = item !== undefined && isList(whole) ? whole[item] : whole;
      const text = keep(cell).trim();
      column.text.push(text);
      column.values.push(typedValue(cell, text, column.type, mark));
    }
  });
  const columns = readers.map(({ column }) => column as Column);
  return { rowCount: profile.rows, columns, ...(index !== undefined && { rowNames }) };
}

/** Reads a file in any of the formats as typed columns. */
export async function readTable(input: Input, options: FormatOptions = {}): Promise<Table> {
  checkOptions('readTable', options, FORMAT_CHECKS);
  const file = streamed(input);
  return aboutFile(file.name, async (warnings) =>
    tableOf(await openRecords(file, options, warnings), options, warnings),
  );
}
