import { createRandom, indexRange, type RowSource, selectColumns } from '@mlrank/linalg';
import { hasClasses } from '@mlrank/relevance';
import type { Rankable } from '../data.js';
import { type Ranked, subset } from '../scoring.js';

/**
 * The queries held out in each fold, repeat by repeat. Each class is dealt evenly over the folds. Where rows
 * are their own queries, a held-out row is also taken out of the corpus.
 */
export function makeFolds(
  { relevance }: Rankable,
  queries: Int32Array,
  folds: number,
  repeats: number,
  seed: number,
): Int32Array[] {
  const random = createRandom(seed);
  const classes = hasClasses(relevance) ? relevance.queryLabels.values : undefined;
  return Array.from({ length: repeats }).flatMap(() => {
    const order = random.shuffle(Array.from(queries));
    if (classes) order.sort((a, b) => classes[a] - classes[b]);
    return Array.from({ length: folds }, (_, fold) =>
      Int32Array.from(order.filter((_query, at) => at % folds === fold)).sort(),
    );
  });
}

/** Precomputed kernels keep only the columns of the rows that remain. */
function keepKernelColumns(source: RowSource, kernels: number, kept: Int32Array): RowSource {
  const width = source.columns / kernels;
  const columns = Array.from({ length: kernels }).flatMap((_, kernel) =>
    Array.from(kept, (row) => kernel * width + row),
  );
  return {
    rows: source.rows,
    columns: columns.length,
    gather: (indices) => selectColumns(source.gather(indices), columns),
  };
}

export function splitData(
  data: Rankable,
  heldOut: Int32Array,
  kernels: number,
): { training: Rankable; validation: Ranked } {
  const held = new Set(heldOut);
  const kept = indexRange(0, data.relevance.queries).filter((query) => !held.has(query));
  if (data.queries) {
    const everyItem = indexRange(0, data.corpus.rows);
    return { training: { ...data, ...subset(data, everyItem, kept) }, validation: subset(data, everyItem, heldOut) };
  }
  const narrowed = kernels > 0 ? { ...data, corpus: keepKernelColumns(data.corpus, kernels, kept) } : data;
  return { training: { ...data, ...subset(narrowed, kept) }, validation: subset(narrowed, kept, heldOut) };
}
