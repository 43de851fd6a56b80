import { Workspace } from '../../simd/workspace.js';
import type { BestItems, FloatMatrix, ItemTerms } from '../contract.js';
import { strideOf } from '../layout.js';
import { copy, isSingle } from './copy.js';

// So many of a query's products are in kernel memory at once. With their terms, they stay in the second cache.
const BLOCK = 8192;

export function keepBest(products: FloatMatrix, terms: ItemTerms, best: BestItems): void {
  const size = best.scores.columns;
  if (size === 0) return;
  Workspace.use((workspace) => {
    const single = isSingle(products.data);
    const type = single ? Float32Array : Float64Array;
    const keep = single ? workspace.kernels.keepBest32 : workspace.kernels.keepBest64;
    const { row, factors, offsets, scores, items } = workspace.reserve({
      row: [type, BLOCK],
      factors: [type, BLOCK],
      offsets: [type, BLOCK],
      scores: [type, size],
      items: [Int32Array, size],
    });
    for (let start = 0; start < products.columns; start += BLOCK) {
      const count = Math.min(BLOCK, products.columns - start);
      const first = terms.first + start;
      copy(terms.factors, start, factors, 0, count);
      copy(terms.offsets, start, offsets, 0, count);
      for (let query = 0; query < products.rows; query++) {
        const heap = query * strideOf(best.scores);
        copy(products.data, query * strideOf(products) + start, row, 0, count);
        copy(best.scores.data, heap, scores, 0, size);
        copy(best.items, heap, items, 0, size);
        keep(
          row.byteOffset,
          factors.byteOffset,
          offsets.byteOffset,
          count,
          first,
          scores.byteOffset,
          items.byteOffset,
          size,
        );
        copy(scores, 0, best.scores.data, heap, size);
        copy(items, 0, best.items, heap, size);
      }
    }
  });
}
