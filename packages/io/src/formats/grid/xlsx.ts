import { InputError, quote } from '@mlrank/validate';
import { nameKey } from '@mlrank/validate/internal';
import readWorkbook from 'read-excel-file/universal';
import type { BatchReader } from '../../batches/batch.js';
import { batchesOfRows } from '../../batches/build.js';
import { isBlank, looksNumeric, toScalar } from '../../batches/cells.js';
import { parseList } from '../../batches/lists.js';
import { checkLimit } from '../../limits.js';
import { damaged, listedNames, parsedBy } from '../../messages.js';
import type { OpenOptions } from '../../options.js';
import type { Ranges } from '../../sources/source.js';
import type { ZipEntry } from '../../sources/zip.js';
import { type GridRow, readLayout, SAMPLE_ROWS } from './grid.js';
import { filledWidth } from './layout.js';

const [EXCEL_ROWS, EXCEL_COLUMNS] = [2 ** 20, 2 ** 14];
// A sheet may span this many cells, or this many times the number that it fills.
const [ANY_SPAN, MOST_SPARSE] = [2 ** 22, 20];
const PLACE = /<(?:\w+:)?(?:c|row)\s(?:[^<>]*?\s)?r\s*=\s*["']([A-Z]*)([^"'<>]*)["'][^<>]*>/g;

/** The library fills the whole rectangle that a sheet spans, so one stray cell could take all the memory. */
async function checkSpan(path: string, entry: ZipEntry): Promise<void> {
  const decoder = new TextDecoder();
  let [rest, filled, rows, columns] = ['', 0, 0, 0];
  let farthest = { cell: '', span: 0 };
  for await (const chunk of (await entry.open()).chunks()) {
    const text = rest + decoder.decode(chunk, { stream: true });
    const end = Math.max(text.lastIndexOf('>') + 1, text.length - 1000);
    rest = text.slice(end);
    for (const [tag, letters, digits] of text.slice(0, end).matchAll(PLACE)) {
      const [row, column] = [
        Number(digits),
        [...letters].reduce((sum, letter) => 26 * sum + letter.charCodeAt(0) - 64, 0),
      ];
      if (!/^\d*$/.test(digits) || row > EXCEL_ROWS || column > EXCEL_COLUMNS) throw damaged('xlsx');
      if (column === 0 || tag.endsWith('/>')) continue;
      [filled, rows, columns] = [filled + 1, Math.max(rows, row), Math.max(columns, column)];
      if (row * column > farthest.span) farthest = { cell: letters + digits, span: row * column };
    }
  }
  if (rows * columns <= Math.max(ANY_SPAN, MOST_SPARSE * filled)) return;
  const sheet = /(\d+)\.xml$/.exec(path)?.[1];
  throw new InputError(
    `The cell ${farthest.cell}${sheet ? ` of sheet ${sheet}` : ''} lies far from the rest. Delete its row, or save the table as CSV.`,
  );
}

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
    const tables = filled.filter(({ rows }) =>
      rows.some(({ cells }) => cells.some((cell) => looksNumeric(cell) || parseList(cell))),
    );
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

export async function openXlsx(
  archive: Ranges,
  entries: ReadonlyMap<string, ZipEntry>,
  options: OpenOptions,
  warnings: string[],
): Promise<BatchReader> {
  checkLimit(
    'workbook',
    [...entries.values()].reduce((sum, { size }) => sum + size, 0),
  );
  // The library verifies no checksum, so the parts that hold values are read here first.
  for (const [path, entry] of entries) {
    if (/worksheets\/[^/]+\.xml$/.test(path)) await checkSpan(path, entry);
    else if (/(?:sharedStrings|styles)\.xml$/.test(path))
      await (await (await entry.open()).ranges()).read(0, entry.size);
  }
  const { buffer } = await archive.read(0, archive.size);
  const workbook = await parsedBy('xlsx', () => readWorkbook(buffer, { trim: false }));
  // A chart's sheet has no cells.
  const sheets = workbook
    .filter(({ data }) => data)
    .map(({ sheet, data }) => ({
      name: sheet,
      rows: data
        .map((cells, i) => ({ cells: cells.map(toScalar), position: i + 1 }))
        .filter(({ cells }) => !cells.every(isBlank)),
    }));
  const all = chooseSheet(sheets, options.sheet, warnings)?.rows ?? [];
  const { fields, firstPosition, checkRow, checkLastRow } = readLayout(
    'row',
    all.slice(0, SAMPLE_ROWS),
    options,
    warnings,
  );
  const rows = all.filter(({ position }) => position >= firstPosition);
  for (const { cells, position } of rows) checkRow(cells.length, filledWidth(cells), position);
  checkLastRow(rows.at(-1)?.cells ?? []);
  return { unit: 'row', fields, likelyRows: () => rows.length, batches: () => batchesOfRows([rows]) };
}
