import { createReadStream } from 'node:fs';
import { readDataset } from '@mlrank/io';
import { readDatasetParts } from '@mlrank/io/internal';
import { fromPath } from '@mlrank/io/node';
import Papa from 'papaparse';

/** Each returns the number of rows that it read. */
const READERS = {
  whole: async (file: string): Promise<number> => (await readDataset(fromPath(file), { labels: 'none' })).rows.rows,
  async parts(file: string): Promise<number> {
    let rows = 0;
    for await (const part of readDatasetParts(fromPath(file), { labels: 'none' })) rows += part.rows.rows;
    return rows;
  },
  /** The least that a reader built on Papa Parse must do: split the cells, and make numbers of them. */
  papaParse: (file: string): Promise<number> =>
    new Promise((resolve, error) => {
      const kept: Float64Array[] = [];
      function chunk({ data }: { data: string[][] }): void {
        for (const cells of data) {
          const numbers = new Float64Array(cells.length);
          for (let j = 0; j < cells.length; j++) numbers[j] = Number(cells[j]);
          kept.push(numbers);
        }
      }
      const stream = createReadStream(file, { encoding: 'utf8', highWaterMark: 2 ** 20 });
      Papa.parse<string[]>(stream, { delimiter: ',', chunk, complete: () => resolve(kept.length - 1), error });
    }),
};

export type Reader = keyof typeof READERS;

export async function timeReading(file: string, reader: Reader): Promise<{ rows: number; seconds: number }> {
  const started = performance.now();
  const rows = await READERS[reader](file);
  return { rows, seconds: (performance.now() - started) / 1000 };
}
