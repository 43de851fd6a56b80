import {
  addScaled,
  columnDots,
  type DenseMatrix,
  dot,
  getBlock,
  multiply,
  type Random,
  type RowSource,
  zeros,
} from '@mlrank/linalg';
import { type Judge, queryOffsetOf } from '@mlrank/relevance';
import { InputError } from '@mlrank/validate';
import type { Problem } from './problem.js';
import type { Task } from './task.js';

/** Second moments of q − x for one block of features: square matrices, or single rows if W is diagonal. */
export interface BlockGeometry {
  /** Over relevant pairs. */
  near: DenseMatrix;
  /** Over irrelevant pairs. */
  far: DenseMatrix;
}

export interface RankedRows {
  /** The problem's features, or a copy that may be shifted. */
  features: Pick<RowSource, 'gather'>;
  judge: Judge;
  queries: Int32Array;
}

const PAIRS_AT_ONCE = 1024;
const PAIRS_PER_FEATURE = 32;
const PAIRS_PER_QUERY = 8;
const MOST_PAIRS = 4096;
const WIDE = 256;

/** Estimates the moments from random pairs. They guide the search, and have no effect on F. */
export function* measureGeometry(
  problem: Problem,
  { features, judge, queries }: RankedRows,
  random: Random,
): Task<BlockGeometry[]> {
  const { widths, diagonal } = problem;
  const offset = queryOffsetOf(problem.relevance);
  const wide = !diagonal && Math.max(...widths) > WIDE;
  const wanted = Math.min(PAIRS_PER_FEATURE * Math.max(...widths), PAIRS_PER_QUERY * queries.length, MOST_PAIRS);
  const rounds = Math.ceil(wanted / PAIRS_AT_ONCE);
  const empty = (width: number): DenseMatrix => zeros(diagonal ? 1 : width, width);
  const geometry = widths.map((width) => ({ near: empty(width), far: empty(width) }));
  const order = random.shuffle(queries.slice());
  for (let round = 0; round < rounds; round++) {
    const askers = Int32Array.from(
      { length: PAIRS_AT_ONCE },
      (_, i) => order[(round * PAIRS_AT_ONCE + i) % order.length],
    );
    const origins = features.gather(askers.map((query) => offset + query));
    for (const side of ['near', 'far'] as const) {
      const draw = side === 'near' ? judge.drawRelevant : judge.drawIrrelevant;
      const differences = features.gather(askers.map((query) => draw(query, random.integer)));
      addScaled(differences.data, -1, origins.data);
      let left = 0;
      widths.forEach((width, index) => {
        const part = widths.length === 1 ? differences : getBlock(differences, 0, left, PAIRS_AT_ONCE, width);
        const moments = diagonal
          ? columnDots(part, part)
          : multiply(part, part, { transposeA: true, singlePrecision: wide }).data;
        addScaled(geometry[index][side].data, 1 / (rounds * PAIRS_AT_ONCE), moments);
        left += width;
      });
      yield;
    }
  }
  if (geometry.every(({ near, far }) => Number.isFinite(dot(near.data, far.data)))) return geometry;
  throw new InputError('The features or kernel values are so large that distances overflow. Scale them down.');
}
