import { isInputError } from '@mlrank/validate';
import { type Cell, isBlank, isMissing, looksNumeric } from '../cells.js';
import type { TextFile } from '../lines.js';
import type { OpenOptions } from '../options.js';
import type { Records } from '../records.js';
import { type GridRow, gridRecords } from './grid.js';
import { commonest, hasKnownName, type Row } from './layout.js';
import { cellSplitter, SPACES } from './split-cells.js';

/** A tie goes to the first, so that 1,5;2,5 is two numbers. */
const DELIMITERS: readonly string[] = ['\t', ';', ',', '|', SPACES];
const DELIMITER_NAMES = new Map([
  ['tab', '\t'],
  ['\\t', '\t'],
  ['space', SPACES],
]);

function sampleRows(lines: readonly string[], skipped: number, delimiter: string): GridRow[] {
  const rows: GridRow[] = [];
  const splitter = cellSplitter(delimiter, (cells, position) => {
    if (!cells.every(isBlank)) rows.push({ cells, position });
  });
  try {
    for (let i = skipped; i < lines.length; i++) splitter.push(lines[i], i + 1);
  } catch (error) {
    // This may be the wrong delimiter. If it is not, the full scan reports the fault.
    if (!isInputError(error)) throw error;
  }
  return rows;
}

/** "id label" is a header, but "class A" is a label. */
function isKnownHeader(row: Row, delimiter: string, options: OpenOptions): boolean {
  return delimiter === SPACES ? row.every((cell) => hasKnownName([cell], options)) : hasKnownName(row, options);
}

/** The delimiter that splits the most rows into the same number of cells. */
function findDelimiter(lines: readonly string[], options: OpenOptions): string {
  const isLabelFile = options.labelCount !== undefined;
  let best = { delimiter: isLabelFile && options.labelSeparator === ',' ? '\t' : ',', agreeing: 0 };
  for (const delimiter of DELIMITERS) {
    const rows = sampleRows(lines, 0, delimiter);
    const mayBeInLabels = isLabelFile && (delimiter === SPACES || delimiter === options.labelSeparator);
    if (mayBeInLabels && !isKnownHeader(rows[0]?.cells ?? [], delimiter, options)) continue;
    const width = commonest(rows.map(({ cells }) => cells.length));
    const agreeing = rows.filter(({ cells }) => cells.length === width);
    // Tabs, or a comma and a space, also split as spaces do.
    if (width < 2 || (delimiter === SPACES && best.agreeing > 0 && !splitsOnlyBySpaces(agreeing, best.delimiter)))
      continue;
    if (agreeing.length > best.agreeing) best = { delimiter, agreeing: agreeing.length };
  }
  return best.delimiter;
}

/** Whether the rival delimiter appears only as a decimal comma. */
function splitsOnlyBySpaces(rows: readonly GridRow[], rival: string): boolean {
  return (
    rival === ',' &&
    rows.every(({ cells }) => cells.every((cell) => /^[^,]*(?:\d,\d[^,]*)?$/.test(String(cell).slice(0, 100))))
  );
}

/** pandas writes a list or an array in one cell, as [0.1, 0.2] or [0.1 0.2]. */
function toNumberList(cell: Cell): string[] | undefined {
  if (typeof cell !== 'string' || !cell.startsWith('[') || !cell.endsWith(']')) return undefined;
  const items = cell.slice(1, -1).match(/[^,\s]+/g) ?? [];
  return items.every((item) => looksNumeric(item) || isMissing(item)) ? items : undefined;
}

export function openDelimited(file: TextFile, options: OpenOptions, warnings: string[]): Records {
  const declared = /^"?sep=(.)"?[,;\s]*$/i.exec(file.sample[0])?.[1];
  const skipped = declared ? 1 : 0;
  const stated = options.delimiter && (DELIMITER_NAMES.get(options.delimiter) ?? options.delimiter);
  const delimiter = stated ?? declared ?? findDelimiter(file.sample, options);
  const sample = sampleRows(file.sample, skipped, delimiter);
  const listColumns = [...(sample.at(-1)?.cells.entries() ?? [])]
    .filter(([, cell]) => toNumberList(cell))
    .map(([j]) => j);
  const records = gridRecords(
    {
      unit: 'line',
      sample,
      async scan(visit) {
        const splitter = cellSplitter(delimiter, visit);
        await file.scan((text, line) => {
          if (line > skipped) splitter.push(text, line);
        });
        splitter.end();
      },
    },
    options,
    warnings,
  );
  if (listColumns.length === 0) return { ...records, delimiter };
  const scan: Records['scan'] = (visit) =>
    records.scan((row, position) => {
      const cells = Array.from(row);
      for (const j of listColumns) cells[j] = toNumberList(cells[j]) ?? cells[j];
      visit(cells, position);
    });
  return { ...records, delimiter, scan };
}
