// hyparquet's decoders of differences, behind checks: a damaged header would make them loop or allocate without end.
import { deltaBinaryUnpack, deltaByteArray, deltaLengthByteArray } from 'hyparquet/src/delta.js';
import { readVarInt } from 'hyparquet/src/thrift.js';
import { checkLimit } from '../../limits.js';
import { damaged } from '../../messages.js';

type Reader = Parameters<typeof readVarInt>[0];

/** Fills `integers`, and returns them. */
export function deltaIntegers<T extends Int32Array | BigInt64Array>(reader: Reader, integers: T): T {
  const header = { ...reader };
  const [blockSize, miniblocks, count] = [readVarInt(header), readVarInt(header), readVarInt(header)];
  // Each miniblock's width takes a byte, in every block. One value alone needs no block.
  const fits = miniblocks <= reader.view.byteLength || count === 1;
  if (!(blockSize > 0 && miniblocks > 0 && blockSize % miniblocks === 0 && fits && count >= integers.length))
    throw damaged('Parquet');
  deltaBinaryUnpack(reader, integers.length, integers);
  return integers;
}

/** With `hasPrefixes`, each value begins with some bytes of the one before. */
export function deltaBytes(reader: Reader, count: number, hasPrefixes: boolean): Uint8Array[] {
  const ahead = { ...reader };
  const prefixes = hasPrefixes ? deltaIntegers(ahead, new Int32Array(count)) : new Int32Array(count);
  const suffixes = deltaIntegers(ahead, new Int32Array(count));
  let [length, total] = [0, 0];
  for (let i = 0; i < count; i++) {
    ahead.offset += suffixes[i];
    if (!(prefixes[i] >= 0 && prefixes[i] <= length && suffixes[i] >= 0 && ahead.offset <= ahead.view.byteLength))
      throw damaged('Parquet');
    length = prefixes[i] + suffixes[i];
    total += length;
  }
  checkLimit('keptText', total);
  const values = new Array<Uint8Array>(count);
  (hasPrefixes ? deltaByteArray : deltaLengthByteArray)(reader, count, values);
  return values;
}
