// From nested values, as JSON and Parquet hold them, to the cells of a row.
import { checkLimit } from '../limits.js';
import type { Cell, Field } from './batch.js';
import { toScalar } from './cells.js';
import { nestedField } from './fields.js';

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

export const isVector = (value: unknown): value is number[] =>
  Array.isArray(value) && value.length > 1 && typeof value[0] === 'number';

/** Whether a list of numbers lies in it, within this many levels. */
export function holdsVector(value: unknown, levels = 4): boolean {
  if (isVector(value)) return true;
  if (levels === 0) return false;
  const inner = Array.isArray(value) ? value.slice(0, 1) : isObject(value) ? Object.values(value) : [];
  return inner.some((each) => holdsVector(each, levels - 1));
}

/** A service answers a request for one vector with a batch of one. */
function withoutBatch(value: unknown): unknown {
  const isBatch = Array.isArray(value) && value.length === 1 && typeof value[0] === 'object' && holdsVector(value[0]);
  return isBatch ? value[0] : value;
}

export function toCell(value: unknown): Cell {
  const own = withoutBatch(value);
  if (!Array.isArray(own)) return toScalar(own);
  for (let i = 0; i < own.length; i++) if (typeof own[i] !== 'number') return own.map(toScalar);
  return own;
}

/** Makes the function that puts an object's values among the cells, adding to `fields`. Nesting gives "meta.year". */
export function objectSpreader(fields: Field[]): (object: object, cells: Cell[], path?: readonly string[]) => void {
  const indexOf = new Map<string, number>();
  function spread(object: object, cells: Cell[], path: readonly string[] = []): void {
    checkLimit('nesting', path.length + 1);
    const prefix = path.map((key) => `${key}.`).join('');
    for (const [written, value] of Object.entries(object)) {
      const [key, own] = [written.trim(), withoutBatch(value)];
      if (isObject(own)) {
        spread(own, cells, [...path, key]);
        continue;
      }
      if (!indexOf.has(prefix + key)) {
        indexOf.set(prefix + key, fields.push(nestedField([...path, key])) - 1);
        checkLimit('columns', fields.length);
      }
      cells[indexOf.get(prefix + key) as number] = toCell(own);
    }
  }
  return spread;
}
