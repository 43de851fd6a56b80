import { type FileMetaData, parquetMetadata, parquetReadObjects, parquetSchema, type SchemaTree } from 'hyparquet';
import { compressors } from 'hyparquet-compressors';
import { checkLimit } from '../limits.js';
import { parsedBy } from '../messages.js';
import { namedField, type Records } from '../records.js';
import { objectRecords } from './objects.js';

function isFloat32({ element, children }: SchemaTree): boolean {
  return children.length > 0 ? children.every(isFloat32) : element.type === 'FLOAT';
}

/** The footer gives every size, so a file that is too large is refused before it is unpacked. */
function checkSizes({ num_rows, row_groups }: FileMetaData): void {
  checkLimit('rows', Number(num_rows));
  let total = 0;
  for (const { columns, total_byte_size } of row_groups) {
    const values = columns.reduce((sum, column) => sum + Number(column.meta_data?.num_values ?? 0), 0);
    total += values;
    checkLimit('numbers', total);
    checkLimit('rowGroup', values);
    checkLimit('binary', Number(total_byte_size));
  }
}

export function openParquet(file: ArrayBuffer): Promise<Records> {
  return parsedBy('Parquet', () => {
    const metadata = parquetMetadata(file);
    checkSizes(metadata);
    const singles = new Set(
      parquetSchema(metadata)
        .children.filter(isFloat32)
        .map(({ element }) => element.name),
    );
    return objectRecords(
      'record',
      async (visit) => {
        let rowStart = 0;
        for (const group of metadata.row_groups) {
          const rowEnd = rowStart + Number(group.num_rows);
          const rows = await parsedBy('Parquet', () =>
            parquetReadObjects({ file, metadata, compressors, rowStart, rowEnd }),
          );
          for (const [i, row] of rows.entries()) visit(row, rowStart + i + 1);
          rowStart = rowEnd;
        }
      },
      (name) => ({ ...namedField(name), isFloat32: singles.has(name) }),
    );
  });
}
