import { trecLine } from '@mlrank/io';
import type { FlatRow } from '@mlrank/io/internal';

const LOWEST_SCORE = -1e38;
const SMALLEST_STEP = 1e-30;

/**
 * Writes the rows of a search as a TREC run. trec_eval ignores ranks: it sorts by score, as 32-bit floats, and breaks
 * ties by id. So each score is rounded to such a float, and lowered where it would not fall below the one before.
 */
export function trecWriter(): (row: FlatRow) => string {
  let previous = Infinity;
  return ([query, rank, item, , exact]) => {
    const ceiling = rank === 1 ? Infinity : previous - Math.max(Math.abs(previous) * 2 ** -23, SMALLEST_STEP);
    previous = Math.fround(Math.min(Math.max(exact as number, LOWEST_SCORE), ceiling));
    // Nine digits tell any two 32-bit floats apart.
    const score = Number(previous.toPrecision(9));
    return trecLine({ query: String(query).trim(), item: String(item).trim(), rank: rank as number, score });
  };
}
