import { dot, indexRange, rowOf } from '@mlrank/linalg';
import type { Rankable } from '../data.js';
import type { Settings } from '../model/settings.js';

/** What `tune` needs to know of a problem in order to spend its time well. */
export interface Size {
  /** Query–item pairs on full lists, or 0 if the data lists the irrelevant items. */
  pairs: number;
  /** The queries that have something to rank. */
  queries: number;
  /** Whether there are so many features that each must be weighed against a few rows. */
  isWide: boolean;
  /** Whether the rows have one length, as most encoders' vectors do. Cosines and distances then rank alike. */
  isNormalized: boolean;
  /** Whether a fit takes seconds, so that only a few candidates and folds can be afforded. */
  isCostly: boolean;
  /** Whether the matrices must leave most of the time to a network. */
  isHurried: boolean;
}

const WIDE = 128;
const SAMPLED_ROWS = 64;
// Sorting and weighing a pair costs about this many multiply-adds.
const PAIR_COST = 100;
// The cost of a pass from which a fit takes seconds. Wide problems need more passes, and more work between them.
const COSTLY_PASS = { narrow: 5e9, wide: 3e8 };

function hasOneLength({ corpus }: Rankable): boolean {
  const count = Math.min(SAMPLED_ROWS, corpus.rows);
  const sample = corpus.gather(indexRange(0, count).map((at) => (at * corpus.rows) / count));
  const squares = Array.from({ length: count }, (_, row) => dot(rowOf(sample, row), rowOf(sample, row))).filter(
    Boolean,
  );
  return Math.max(...squares) < 1.05 * Math.min(...squares);
}

export function sizeOf(data: Rankable, queries: number, { kernels }: Settings, isHurried = false): Size {
  const { relevance, corpus } = data;
  const pairs = relevance.kind === 'lists' && relevance.irrelevant ? 0 : queries * relevance.items;
  const isWide = kernels.length === 0 && corpus.columns > WIDE;
  const width = kernels.length > 0 ? 0 : corpus.columns;
  const cost = pairs * (PAIR_COST + width) + 2 * (corpus.rows + (data.queries ? queries : 0)) * width ** 2;
  const isCostly = cost > COSTLY_PASS[isWide || isHurried ? 'wide' : 'narrow'];
  return { pairs, queries, isWide, isNormalized: hasOneLength(data), isCostly, isHurried };
}
