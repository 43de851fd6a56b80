// Delimited text and worksheets are grids of cells, whose first rows may be a title or a header.
import { InputError, quote } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import type { Field } from '../../batches/batch.js';
import { isBlank } from '../../batches/cells.js';
import { namedField } from '../../batches/fields.js';
import { isCutShort, parseList } from '../../batches/lists.js';
import type { OpenOptions } from '../../options.js';
import {
  areRowNames,
  columnOf,
  countTitleRows,
  filledWidth,
  isHeader,
  type Row,
  withoutCommentMark,
} from './layout.js';

export const SAMPLE_ROWS = 200;

export interface GridRow {
  readonly cells: Row;
  readonly position: number;
}

interface Layout {
  readonly fields: Field[];
  /** Where the data begin. */
  readonly firstPosition: number;
  /** `filled` counts up to the last cell that is not blank. */
  checkRow(length: number, filled: number, position: number): void;
  checkLastRow(cells: Row): void;
}

const firstText = (row: Row): string => String(row.find((cell) => !isBlank(cell))).trim();

function headerFields(header: Row, body: readonly Row[], warnings: string[]): Field[] {
  const fields = header.map((cell) => namedField(String(cell ?? '')));
  // R's write.table leaves the row names out of the header.
  const isOneShort =
    body.every((row) => row.length === header.length + 1) && body.some((row) => filledWidth(row) > header.length);
  if (isOneShort && areRowNames(columnOf(body, 0))) {
    warnings.push('Its header is one name short, so its first column is taken as row names.');
    return [{ role: 'index' }, ...fields];
  }
  const firstName = fields.findIndex(({ name }) => name !== undefined);
  return fields.map((field, j) => (j < firstName && columnOf(body, j).length > 0 ? { role: 'index' } : field));
}

/** A list of numbers is data, as a number is, and is never a name. */
function withListsAsNumbers(row: Row): Row {
  return row.map((cell) => (typeof parseList(cell)?.[0] === 'number' || isCutShort(String(cell)) ? 0.5 : cell));
}

/** `first` are the first rows that are not blank. */
export function readLayout(
  unit: 'line' | 'row',
  first: readonly GridRow[],
  options: OpenOptions,
  warnings: string[],
): Layout {
  const sample = first.map(({ cells }) => withListsAsNumbers(cells));
  const titles = countTitleRows(sample, options);
  if (titles > 0)
    warnings.push(`Skipped ${counted(titles, unit)} above the table, starting with ${quote(firstText(sample[0]))}.`);
  const [seen = [], ...body] = sample.slice(titles);
  const { cells = [], position: top = 1 } = first[titles] ?? {};
  const hasHeader = options.header ?? isHeader(withoutCommentMark(seen, body[0]), body, options);
  if (hasHeader === undefined && !options.isSideFile) {
    throw new InputError(`The cells of ${unit} ${top} could be names or data. Give --header or --no-header.`);
  }
  const fields: Field[] = hasHeader
    ? headerFields(withoutCommentMark(cells, body[0]), body, warnings)
    : cells.map(() => ({}));
  const least = hasHeader ? fields.findLastIndex(({ name }) => name !== undefined) + 1 : filledWidth(cells);
  return {
    fields,
    firstPosition: top + (hasHeader ? 1 : 0),
    checkRow(length, filled, position) {
      if (length >= least && filled <= fields.length) return;
      throw new InputError(
        `Found ${counted(length, 'cell')} at ${unit} ${position}, but ${fields.length} at ${unit} ${top}. ` +
          (unit === 'row'
            ? 'Correct or remove that row.'
            : 'Correct or remove that row, put quotes around cells that hold the delimiter, or give --delimiter.'),
      );
    },
    checkLastRow(last) {
      if (/^(?:(?:grand )?totals?|sum):?$/i.test(firstText(last)))
        warnings.push(`Its last row, ${quote(firstText(last))}, is read as data. If it is a total, remove it.`);
    },
  };
}
