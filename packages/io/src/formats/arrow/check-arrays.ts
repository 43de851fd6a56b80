// The decoder reads past the end of a short buffer without a word, so the arrays are checked before they are used.
import { type Batch, type DataType, Type } from '@uwdata/flechette';
import { damaged } from '../../messages.js';

type Integers = ArrayLike<number | bigint>;

/** One array of a record batch, with the fields of whichever class the decoder chose for it. */
export interface ArrowArray extends Pick<Batch<unknown>, 'length' | 'nullCount' | 'at' | 'isValid'> {
  readonly type: DataType & { stride: number; bitWidth: number };
  readonly validity?: Uint8Array;
  readonly values: Integers;
  readonly offsets?: Integers;
  readonly sizes: Integers;
  readonly children?: ArrowArray[];
  readonly dictionary: { length: number; data: ArrowArray[] };
}

export const isPresent = (array: ArrowArray, row: number): boolean =>
  array.type.typeId !== Type.Null && (array.nullCount === 0 || array.isValid(row));

function everyRow({ length }: ArrowArray, test: (row: number) => boolean): boolean {
  for (let row = 0; row < length; row++) if (!test(row)) return false;
  return true;
}

function isComplete(array: ArrowArray): boolean {
  const { type, length, values, offsets = [], sizes, children = [], dictionary } = array;
  const items = children[0]?.length ?? values?.length;
  switch (type.typeId) {
    case Type.Null:
    case Type.Union:
    case Type.RunEndEncoded:
      return true;
    case Type.Struct:
      return children.every((child) => child.length >= length);
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Binary:
    case Type.LargeBinary:
    case Type.List:
    case Type.LargeList:
    case Type.Map:
      return everyRow(
        array,
        (row) => offsets[row] >= 0 && offsets[row] <= offsets[row + 1] && offsets[row + 1] <= items,
      );
    case Type.ListView:
    case Type.LargeListView:
      return everyRow(
        array,
        (row) => offsets[row] >= 0 && sizes[row] >= 0 && Number(offsets[row]) + Number(sizes[row]) <= items,
      );
    case Type.FixedSizeList:
    case Type.FixedSizeBinary:
      return type.stride >= 0 && items >= length * type.stride;
    case Type.Dictionary:
      for (const part of dictionary.data) checkArray(part);
      return everyRow(array, (row) => !isPresent(array, row) || (values[row] >= 0 && values[row] < dictionary.length));
    case Type.Bool:
      return 8 * items >= length;
    case Type.Decimal:
      return items >= length * Math.ceil(type.bitWidth / 64);
    case Type.Utf8View:
    case Type.BinaryView:
      return items >= 16 * length;
    default:
      return items >= length;
  }
}

export function checkArray(array: ArrowArray): void {
  const { validity, nullCount, length, children = [] } = array;
  if ((validity && nullCount > 0 && 8 * validity.length < length) || !isComplete(array)) throw damaged('Arrow');
  for (const child of children) checkArray(child);
}
