import { InputError } from '@mlrank/validate';
import type { BatchReader } from '../batches/batch.js';
import type { DecimalMark } from '../batches/cells.js';
import { describeExample, type Example, type Profile } from './profile.js';

/** The decimal mark of each numeric column. A column of numbers such as 1,234 follows the others. */
export function decimalMarks(
  reader: BatchReader,
  profile: Profile,
  indices: readonly number[],
  stated: DecimalMark | undefined,
): DecimalMark[] {
  const anyPoint = indices.some((j) => profile.columns[j].point);
  const anyComma = indices.some((j) => profile.columns[j].comma);
  return indices.map((j) => {
    const { point, comma, eitherMark } = profile.columns[j];
    const at = (example: Example): string => describeExample(reader, example, j);
    if (point && comma) {
      throw new InputError(`${at(point)} and ${at(comma)} have different decimal marks. Write them the same way.`);
    }
    const contrary = stated && (stated === '.' ? comma : point);
    if (contrary)
      throw new InputError(`${at(contrary)} is not a number with --decimal "${stated}". Correct one of them.`);
    if (stated) return stated;
    if (comma) return ',';
    if (point || !eitherMark) return '.';
    const hasPoint = eitherMark.text.includes('.');
    if (anyComma && !anyPoint && !(hasPoint && reader.delimiter === ',')) return ',';
    if (!anyComma && (anyPoint || (hasPoint && reader.delimiter !== ';'))) return '.';
    throw new InputError(`${at(eitherMark)} could have decimals or thousands. Give --decimal "." or --decimal ",".`);
  });
}
