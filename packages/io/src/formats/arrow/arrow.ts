// Arrow's file form, which is also Feather 2, and its stream form. One record batch is in memory at a time.
import { CompressionType, getCompressionCodec, setCompressionCodec, tableFromIPC } from '@uwdata/flechette';
import { type Batch, type BatchReader, batchRows } from '../../batches/batch.js';
import { damaged, parsedBy } from '../../messages.js';
import { unpackLz4 } from '../../sources/lz4.js';
import type { Ranges } from '../../sources/source.js';
import { unpackZstd } from '../../sources/zstd.js';
import { type ArrowArray, checkArray } from './check-arrays.js';
import { columnsOf, fieldsOf } from './columns.js';
import { type ArrowMessages, findMessages } from './messages.js';

const DECODERS = [
  [CompressionType.LZ4_FRAME, unpackLz4],
  [CompressionType.ZSTD, unpackZstd],
] as const;

/** The library keeps its codecs for the whole program, so ours are there only for the length of this call. */
function decodeRecords(messages: Uint8Array[], rows: number): ArrowArray[] {
  const others = DECODERS.map(([type]) => getCompressionCodec(type));
  for (const [type, decode] of DECODERS) setCompressionCodec(type, { decode } as never);
  try {
    const arrays = tableFromIPC(messages, { useBigInt: true }).children.map(
      ({ data }) => data[0] as unknown as ArrowArray,
    );
    if (arrays.some(({ length }) => length !== rows)) throw damaged('Arrow');
    for (const array of arrays) checkArray(array);
    return arrays;
  } finally {
    for (const [at, [type]] of DECODERS.entries()) setCompressionCodec(type, others[at] as never);
  }
}

async function* batchesOf({ schema, batches }: ArrowMessages, fields: number): AsyncIterable<Batch> {
  const dictionaries = new Map<number, Uint8Array[]>();
  let before = 0;
  for (const { rows, values, dictionary, read } of batches) {
    const message = await parsedBy('Arrow', read);
    if (dictionary) {
      const earlier = dictionary.isDelta ? dictionaries.get(dictionary.id) : undefined;
      dictionaries.set(dictionary.id, [...(earlier ?? []), message]);
    }
    if (dictionary || rows === 0) continue;
    const arrays = await parsedBy('Arrow', () =>
      decodeRecords([schema, ...[...dictionaries.values()].flat(), message], rows),
    );
    const height = batchRows(fields + values / rows);
    for (let start = 0; start < rows; start += height) {
      const [end, first] = [Math.min(rows, start + height), before + start + 1];
      const columns = await parsedBy('Arrow', () => columnsOf(arrays, start, end));
      yield { rows: end - start, columns, positionOf: (row) => first + row };
    }
    before += rows;
  }
}

export function openArrow(file: Ranges): Promise<BatchReader> {
  return parsedBy('Arrow', async () => {
    const messages = await findMessages(file);
    const fields = fieldsOf(tableFromIPC([messages.schema]).schema.fields);
    const records = messages.batches.filter(({ dictionary }) => !dictionary);
    return {
      fields,
      unit: 'record',
      rows: records.reduce((sum, { rows }) => sum + rows, 0),
      numbers: records.reduce((sum, { values }) => sum + values, 0),
      batches: () => batchesOf(messages, fields.length),
    };
  });
}
