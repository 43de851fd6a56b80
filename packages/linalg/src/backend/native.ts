import { type DenseMatrix, zeros } from '../matrix.js';
import { loadAddOn } from './add-on.js';
import { checked } from './checked.js';
import type { Backend } from './contract.js';
import { strideOf } from './layout.js';

/** The back end on the Rust add-on at an absolute path. Throws if that does not load. */
export function nativeBackend(address: string): Backend {
  const addOn = loadAddOn(address);
  return checked({
    name: 'native',
    address,

    product(a, b, into, { transposeA, transposeB, add } = {}): void {
      const { rows, columns, data } = into;
      const depth = transposeA ? a.rows : a.columns;
      addOn.product(
        a.data,
        strideOf(a),
        b.data,
        strideOf(b),
        data,
        strideOf(into),
        rows,
        columns,
        depth,
        Boolean(transposeA),
        Boolean(transposeB),
        Boolean(add),
      );
    },

    pairProducts(vectors, left, right, into): void {
      addOn.pairProducts(vectors.data, vectors.rows, vectors.columns, strideOf(vectors), left, right, into);
    },

    addRows(source, from, weights, into, to): void {
      const { rows, columns, data } = source;
      addOn.addRows(data, rows, strideOf(source), into.data, into.rows, strideOf(into), columns, from, weights, to);
    },

    keepBest(products, { first, factors, offsets }, { scores, items }): void {
      const { rows, columns, data } = products;
      addOn.keepBest(
        data,
        rows,
        columns,
        strideOf(products),
        first,
        factors,
        offsets,
        scores.data,
        items,
        scores.columns,
        strideOf(scores),
      );
    },

    eigen({ rows: size, data }, withVectors): ReturnType<Backend['eigen']> {
      const values = new Float64Array(size);
      const vectors = zeros(size, withVectors ? size : 0);
      addOn.eigen(data, size, values, withVectors ? vectors.data : undefined);
      return { values, vectors };
    },

    cholesky({ rows: size, data }): DenseMatrix | undefined {
      const lower = zeros(size, size);
      return addOn.cholesky(data, size, lower.data) ? lower : undefined;
    },

    invertLower({ rows: size, data }): DenseMatrix {
      const inverse = zeros(size, size);
      addOn.invertLower(data, size, inverse.data);
      return inverse;
    },

    dot: addOn.dot,
    addScaled: addOn.addScaled,
  });
}
