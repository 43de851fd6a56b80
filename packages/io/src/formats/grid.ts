import { InputError, quote } from '@mlrank/validate';
import { isBlank } from '../cells.js';
import { checkLimit } from '../limits.js';
import { counted } from '../messages.js';
import type { OpenOptions } from '../options.js';
import { type Field, namedField, type Records, type RowVisitor } from '../records.js';
import {
  areRowNames,
  columnOf,
  countTitleRows,
  filledWidth,
  isHeader,
  type Row,
  withoutCommentMark,
} from './layout.js';

export interface GridRow {
  readonly cells: Row;
  readonly position: number;
}

/** Delimited text or a worksheet: rows of cells, of which the first may be a title or a header. */
export interface Grid {
  readonly unit: 'line' | 'row';
  /** The first rows that are not empty. */
  readonly sample: readonly GridRow[];
  scan(visit: (cells: Row, position: number) => void): Promise<void>;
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

export function gridRecords(grid: Grid, options: OpenOptions, warnings: string[]): Records {
  const { unit } = grid;
  const sample = grid.sample.map(({ cells }) => cells);
  for (const row of sample) checkLimit('columns', row.length);
  const titles = countTitleRows(sample);
  if (titles > 0)
    warnings.push(`Skipped ${counted(titles, unit)} above the table, starting with ${quote(firstText(sample[0]))}.`);
  const [first = [], ...body] = sample.slice(titles);
  const top = grid.sample[titles]?.position ?? 1;
  const names = withoutCommentMark(first, body[0]);
  const hasHeader = options.header ?? isHeader(names, body, options);
  if (hasHeader === undefined && options.labelCount === undefined) {
    throw new InputError(`The cells of ${unit} ${top} could be names or data. Give --header or --no-header.`);
  }
  const fields: Field[] = hasHeader ? headerFields(names, body, warnings) : first.map(() => ({}));
  const least = hasHeader ? fields.findLastIndex(({ name }) => name !== undefined) + 1 : filledWidth(first);
  return {
    unit,
    fields,
    async scan(visit: RowVisitor): Promise<void> {
      let last: Row = [];
      await grid.scan((cells, position) => {
        if (position < top + (hasHeader ? 1 : 0) || cells.every(isBlank)) return;
        checkLimit('columns', cells.length);
        if (cells.length < least || (cells.length > fields.length && filledWidth(cells) > fields.length)) {
          throw new InputError(
            `Found ${counted(cells.length, 'cell')} at ${unit} ${position}, but ${fields.length} at ${unit} ${top}. ` +
              'Correct or remove that row, put quotes around cells that hold the delimiter, or give --delimiter.',
          );
        }
        last = cells;
        visit(cells, position);
      });
      if (/^(?:(?:grand )?totals?|sum):?$/i.test(firstText(last))) {
        warnings.push(`Its last row, ${quote(firstText(last))}, is read as data. If it is a total, remove it.`);
      }
    },
  };
}
