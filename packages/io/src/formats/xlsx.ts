import { InputError, quote } from '@mlrank/validate';
import readWorkbook from 'read-excel-file/universal';
import { isBlank, looksNumeric, toScalar } from '../cells.js';
import { listedNames, parsedBy } from '../messages.js';
import type { OpenOptions } from '../options.js';
import { nameKey, type Records } from '../records.js';
import { type GridRow, gridRecords } from './grid.js';

interface Worksheet {
  readonly name: string;
  readonly rows: readonly GridRow[];
}

function chooseSheet(
  sheets: readonly Worksheet[],
  choice: string | number | undefined,
  warnings: string[],
): Worksheet | undefined {
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (choice === undefined) {
    // A sheet without numbers holds notes.
    const tables = filled.filter(({ rows }) => rows.some(({ cells }) => cells.some(looksNumeric)));
    if (filled.length <= 1) return filled[0];
    if (tables.length === 1) {
      warnings.push(`Read the sheet ${quote(tables[0].name)}, the only one with numbers. Choose another with --sheet.`);
      return tables[0];
    }
    throw new InputError(`It has several sheets: ${listedNames(filled.map(({ name }) => name))}. Choose with --sheet.`);
  }
  const named = typeof choice === 'string' ? sheets.find(({ name }) => nameKey(name) === nameKey(choice)) : undefined;
  const sheet = named ?? sheets[Number(choice) - 1];
  if (sheet) return sheet;
  throw new InputError(
    `It has no sheet ${quote(String(choice))}. Give --sheet one of ${listedNames(sheets.map(({ name }) => name))}.`,
  );
}

export async function openXlsx(file: ArrayBuffer, options: OpenOptions, warnings: string[]): Promise<Records> {
  const workbook = await parsedBy('xlsx', () => readWorkbook(file, { trim: false }));
  const sheets = workbook.map(({ sheet, data }) => ({
    name: sheet,
    rows: data
      .map((cells, i) => ({ cells: cells.map(toScalar), position: i + 1 }))
      .filter(({ cells }) => !cells.every(isBlank)),
  }));
  const rows = chooseSheet(sheets, options.sheet, warnings)?.rows ?? [];
  return gridRecords(
    {
      unit: 'row',
      sample: rows.slice(0, 200),
      async scan(visit) {
        for (const { cells, position } of rows) visit(cells, position);
      },
    },
    options,
    warnings,
  );
}
