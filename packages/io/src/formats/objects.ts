import { InputError } from '@mlrank/validate';
import { type Cell, toScalar } from '../cells.js';
import { checkLimit } from '../limits.js';
import { type Field, namedField, type Records, type RowVisitor } from '../records.js';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

function toCell(value: unknown): Cell {
  return Array.isArray(value) || ArrayBuffer.isView(value) ? Array.from(value as unknown[], toScalar) : toScalar(value);
}

/** Rows that are objects, or else lists without names. A nested object gives columns such as "meta.year". */
export function objectRecords(
  unit: Records['unit'],
  scanRows: (visit: (row: unknown, position: number) => void) => Promise<void>,
  fieldOf: (name: string) => Field = namedField,
): Records {
  const fields: Field[] = [];
  const indexOf = new Map<string, number>();

  function spread(object: Record<string, unknown>, prefix: string, cells: Cell[], depth: number): void {
    checkLimit('nesting', depth);
    for (const [key, value] of Object.entries(object)) {
      const name = prefix + key.trim();
      if (isObject(value)) {
        spread(value, `${name}.`, cells, depth + 1);
        continue;
      }
      if (!indexOf.has(name)) indexOf.set(name, fields.push(fieldOf(name)) - 1);
      cells[indexOf.get(name) as number] = toCell(value);
    }
  }

  return {
    unit,
    fields,
    scan(visit: RowVisitor): Promise<void> {
      let firstForm: string | undefined;
      return scanRows((row, position) => {
        const items = Array.isArray(row) ? row : [row];
        const form = isObject(row) ? 'an object' : Array.isArray(row) ? `a list of ${row.length}` : 'a single value';
        firstForm ??= form;
        if (form !== firstForm) {
          throw new InputError(
            `There is ${form} at ${unit} ${position}, but the first is ${firstForm}. Write every row the same way.`,
          );
        }
        checkLimit('columns', items.length);
        const cells: Cell[] = isObject(row) ? [] : items.map(toCell);
        if (isObject(row)) spread(row, '', cells, 1);
        while (fields.length < cells.length) fields.push({});
        visit(cells, position);
      });
    },
  };
}
