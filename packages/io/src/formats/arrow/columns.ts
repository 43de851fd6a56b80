// Arrow's arrays as our columns.
import { type Field as ArrowField, type DataType, Type } from '@uwdata/flechette';
import type { BatchColumn, Cell, Field, Floats, Scalar } from '../../batches/batch.js';
import { columnOfCells } from '../../batches/build.js';
import { nestedField } from '../../batches/fields.js';
import { decodeNumbers } from '../arrays/ndarray.js';
import { type ArrowArray, isPresent } from './check-arrays.js';

/** A struct has a column for each of its fields, such as meta.year. */
export function fieldsOf(fields: readonly ArrowField[], parents: readonly string[] = []): Field[] {
  return fields.flatMap(({ name, type }) => {
    const path = [...parents, (name ?? '').trim()];
    if (type.typeId === Type.Struct) return fieldsOf(type.children, path);
    return {
      ...nestedField(path),
      isInteger: type.typeId === Type.Int,
      isCategory: type.typeId === Type.Dictionary && type.dictionary.typeId === Type.Int,
    };
  });
}

const strictUtf8 = new TextDecoder('utf-8', { fatal: true });

/** Bytes that are not text, such as a UUID, are spelt in hexadecimal. */
function bytesText(bytes: Uint8Array): string {
  try {
    return strictUtf8.decode(bytes);
  } catch {
    return Array.from(bytes, (byte) => byte.toString(16).padStart(2, '0')).join('');
  }
}

const isBytes = ({ typeId }: DataType): boolean =>
  [Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary].includes(typeId as never);
const isAnyList = ({ typeId }: DataType): boolean =>
  [Type.List, Type.LargeList, Type.FixedSizeList, Type.ListView, Type.LargeListView].includes(typeId as never);

const plainJson = (_: string, value: unknown): unknown =>
  typeof value === 'bigint' ? scalarOf(value) : ArrayBuffer.isView(value) ? [...(value as Floats)] : value;

/** Long integers, dates and whatever is nested become text, which loses nothing. */
function scalarOf(value: unknown, type?: DataType): Scalar {
  if (value === null || value === undefined) return null;
  if (type?.typeId === Type.Dictionary) return scalarOf(value, type.dictionary);
  if (type?.typeId === Type.Date || type?.typeId === Type.Timestamp)
    return new Date(value as number).toJSON()?.replace('T00:00:00.000Z', '');
  if (type && isBytes(type)) return bytesText(value as Uint8Array);
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  return typeof value === 'object' ? JSON.stringify(value, plainJson) : (value as Scalar);
}

function cellOf({ type, children }: ArrowArray, value: unknown): Cell {
  const itemType = children?.[0]?.type;
  if (!value || !isAnyList(type) || !itemType || 'children' in itemType) return scalarOf(value, type);
  return Array.from(value as ArrayLike<unknown>, (item) => scalarOf(item, itemType));
}

/** Floats are not copied, unless they have gaps or are of half precision. */
function floatsOf(array: ArrowArray, start: number, end: number): Floats {
  const stored = (array.values as Floats | Uint16Array).subarray(start, end);
  const bytes = new Uint8Array(stored.buffer, stored.byteOffset, stored.byteLength);
  const floats = stored instanceof Uint16Array ? (decodeNumbers(bytes, 'f2', false) as Floats) : stored;
  return array.nullCount === 0 ? floats : floats.map((value, i) => (array.isValid(start + i) ? value : Number.NaN));
}

function listsOfFloats(array: ArrowArray, start: number, end: number, has: (row: number) => boolean): BatchColumn {
  const offsetAt = (row: number): number => Number(array.offsets?.[row] ?? row * array.type.stride);
  const first = offsetAt(start);
  const values = floatsOf((array.children as ArrowArray[])[0], first, offsetAt(end));
  const offsets = new Uint32Array(end - start + 1);
  let kept = 0;
  for (let row = start; row < end; row++) {
    // A null list may still take room, which is closed up.
    const [from, to] = has(row) ? [offsetAt(row) - first, offsetAt(row + 1) - first] : [kept, kept];
    if (from !== kept) values.copyWithin(kept, from, to);
    kept += to - from;
    offsets[row - start + 1] = kept;
  }
  return { kind: 'list', values: values.subarray(0, kept), offsets };
}

/** The rows from `start` up to `end`, with one column for each of `fieldsOf`. */
export function columnsOf(
  arrays: readonly ArrowArray[],
  start: number,
  end: number,
  parents: readonly ArrowArray[] = [],
): (BatchColumn | undefined)[] {
  return arrays.flatMap((array) => {
    const { type, children = [], sizes } = array;
    if (type.typeId === Type.Struct) return columnsOf(children, start, end, [...parents, array]);
    const gapped = [...parents, array].filter(({ nullCount }) => nullCount > 0);
    const has = (row: number): boolean => gapped.every((each) => isPresent(each, row));
    if (isAnyList(type) && !sizes && children[0].type.typeId === Type.Float)
      return listsOfFloats(array, start, end, has);
    if (type.typeId === Type.Float) {
      const values = floatsOf(array, start, end);
      return {
        kind: 'number',
        values: gapped.length === 0 ? values : values.map((value, i) => (has(start + i) ? value : Number.NaN)),
      };
    }
    return columnOfCells(
      Array.from({ length: end - start }, (_, i) => (has(start + i) ? cellOf(array, array.at(start + i)) : null)),
    );
  });
}
