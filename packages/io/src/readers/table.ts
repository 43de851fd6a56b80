import { InputError, quote } from '@mlrank/validate';
import { type BatchReader, type Cell, cellAt, isList, type Scalar, writtenAt } from '../batches/batch.js';
import { type DecimalMark, isMissing, numberOf, textKeeper, truthOf } from '../batches/cells.js';
import { withLists } from '../batches/lists.js';
import { withSpreadMatrix } from '../batches/matrix.js';
import { openTable } from '../formats/open.js';
import { firstRepeat } from '../gather/review.js';
import { checkLimit } from '../limits.js';
import { aboutFile } from '../messages.js';
import { checkOptions, FORMAT_CHECKS, type FormatOptions } from '../options.js';
import { decimalMarks } from '../roles/decimal-marks.js';
import { valueNames } from '../roles/features.js';
import { type ColumnProfile, describeExample, profileOf, readAgain, realColumns } from '../roles/profile.js';
import { isNumberList, isTextColumn } from '../roles/roles.js';
import { checkInput, type Input } from '../sources/source.js';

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

async function tableOf(
  reader: BatchReader,
  options: FormatOptions,
  warnings: string[],
): Promise<Omit<Table, 'warnings'>> {
  checkLimit('tableCells', reader.numbers ?? 0);
  const profile = await profileOf(reader);
  const real = realColumns(reader, profile);
  const index = real.find((j) => reader.fields[j].role === 'index');
  const shown = real.filter((j) => !['index', 'query'].includes(reader.fields[j].role ?? ''));
  const numeric = shown.filter((j) => typeOf(profile.columns[j]) === 'number');
  const marks = new Map(decimalMarks(reader, profile, numeric, options.decimal).map((mark, k) => [numeric[k], mark]));
  const readers = shown.flatMap((j) => {
    const found = profile.columns[j];
    const type = typeOf(found);
    const odd = found.text ?? found.comma;
    if (type === 'text' && odd && !isTextColumn(found)) {
      warnings.push(`A column of numbers is read as text because of ${describeExample(reader, odd, j)}.`);
    }
    const isSpread = type !== 'text' && isNumberList(found);
    const names = isSpread ? valueNames(reader, profile, j) : [reader.fields[j].name ?? `V${j + 1}`];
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
  await readAgain(reader, profile, ({ rows, columns }) => {
    for (let row = 0; index !== undefined && row < rows; row++)
      rowNames.push(keep(writtenAt(columns[index], row)).trim());
    for (const { source, item, mark, column } of readers) {
      for (let row = 0; row < rows; row++) {
        const list = item === undefined ? undefined : cellAt(columns[source], row);
        const cell = isList(list) ? list[item as number] : writtenAt(columns[source], row);
        const text = keep(cell).trim();
        column.text.push(text);
        column.values.push(typedValue(cell, text, column.type, mark));
      }
    }
  });
  const columns = readers.map(({ column }) => column as Column);
  return { rowCount: profile.rows, columns, ...(index !== undefined && { rowNames }) };
}

/** Reads a file in any of the formats as typed columns. */
export async function readTable(input: Input, options: FormatOptions = {}): Promise<Table> {
  checkOptions('readTable', options, FORMAT_CHECKS);
  checkInput(input);
  return aboutFile(input.name, async (warnings) =>
    tableOf(withLists(withSpreadMatrix(await openTable(input, options, warnings))), options, warnings),
  );
}
