import { backend, blank, blockOf, type FloatMatrix, pickRows, type Task } from '@mlrank/linalg/kernels';
import { applyShift, type Features, type Shift } from '../model/shift.js';
import { occurring, placesOf } from '../training/lists.js';
import type { Candidates } from './candidates.js';

/**
 * With q = Σ uₐ·qₐ and d = Σ v_b·d_b, a cosine needs only the products of the parts. These are those, for some
 * held-out queries and their candidates, so that a blend is scored with no further work on vectors.
 */
export interface Terms {
  /** Query i has the pairs from starts[i], one for each of its candidates. */
  starts: Int32Array;
  candidates: readonly Candidates[];
  /** The row of `documents` for each pair. */
  documentOf: Int32Array;
  /** ⟨qₐ, d_b⟩ for each pair, ⟨qₐ, qₐ′⟩ for each query, and ⟨d_b, d_b′⟩ for each document. */
  pairs: FloatMatrix;
  queries: FloatMatrix;
  documents: FloatMatrix;
}

export interface Parts {
  rows: FloatMatrix;
  shifts: readonly Shift[];
}

const DOCUMENTS_AT_ONCE = 512;

/** The shifts of some rows, one after another, from row `top` of `into`. */
function writeParts(
  { rows, shifts }: Parts,
  features: Features,
  chosen: Int32Array | undefined,
  into: FloatMatrix,
  top: number,
): void {
  const picked = chosen ? pickRows(rows, chosen) : rows;
  shifts.forEach((shift, part) => {
    into.data.set(applyShift(shift, picked, features, chosen).data, (top + part * picked.rows) * rows.columns);
  });
}

/** Where a side's parts lie: part p of its row i is row top + p·rows + i. */
interface Layout {
  top: number;
  rows: number;
  parts: number;
}

/** For each p, the products of every part of left row i[p] with every part of right row j[p]. */
function crossProducts(
  vectors: FloatMatrix,
  left: Layout,
  i: ArrayLike<number>,
  right: Layout,
  j: ArrayLike<number>,
): Float32Array {
  const length = i.length * left.parts * right.parts;
  const [lefts, rights] = [new Int32Array(length), new Int32Array(length)];
  for (let p = 0, at = 0; p < i.length; p++) {
    for (let a = 0; a < left.parts; a++) {
      for (let b = 0; b < right.parts; b++, at++) {
        lefts[at] = left.top + a * left.rows + i[p];
        rights[at] = right.top + b * right.rows + j[p];
      }
    }
  }
  const products = new Float32Array(length);
  backend().pairProducts(vectors, lefts, rights, products);
  return products;
}

export function* termsOf(
  queries: Parts,
  documents: Parts,
  features: Features,
  candidates: readonly Candidates[],
): Task<Terms> {
  const count = queries.rows.rows;
  const every = Array.from({ length: count }, (_, query) => query);
  const lists = candidates.map((own) => own.documents);
  const starts = new Int32Array(count + 1);
  for (const query of every) starts[query + 1] = starts[query] + lists[query].length;
  const listed = Int32Array.from(lists.flat());
  const used = occurring(documents.rows.rows, listed);
  const places = placesOf(used, documents.rows.rows);
  const documentOf = listed.map((item) => places[item]);
  const queryOf = new Int32Array(listed.length);
  for (const query of every) queryOf.fill(query, starts[query], starts[query + 1]);

  const [A, B] = [queries.shifts.length, documents.shifts.length];
  const vectors = blank(A * count + B * DOCUMENTS_AT_ONCE, queries.rows.columns);
  const left = { top: 0, rows: count, parts: A };
  writeParts(queries, features, undefined, vectors, 0);
  const terms = {
    pairs: blank(listed.length, A * B),
    queries: { rows: count, columns: A * A, data: crossProducts(vectors, left, every, left, every) },
    documents: blank(used.length, B * B),
  };
  const blocks: number[][] = Array.from({ length: Math.ceil(used.length / DOCUMENTS_AT_ONCE) }, () => []);
  for (const [pair, place] of documentOf.entries()) blocks[Math.floor(place / DOCUMENTS_AT_ONCE)].push(pair);
  for (const [block, pairs] of blocks.entries()) {
    const first = block * DOCUMENTS_AT_ONCE;
    const chosen = used.subarray(first, first + DOCUMENTS_AT_ONCE);
    const right = { top: A * count, rows: chosen.length, parts: B };
    const own = chosen.map((_, at) => at);
    writeParts(documents, features, chosen, vectors, right.top);
    blockOf(terms.documents, first, chosen.length).data.set(crossProducts(vectors, right, own, right, own));
    const products = crossProducts(
      vectors,
      left,
      pairs.map((pair) => queryOf[pair]),
      right,
      pairs.map((pair) => documentOf[pair] - first),
    );
    for (const [at, pair] of pairs.entries())
      terms.pairs.data.set(products.subarray(at * A * B, (at + 1) * A * B), pair * A * B);
    yield;
  }
  return { starts, candidates, documentOf, ...terms };
}
