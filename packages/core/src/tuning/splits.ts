import { createRandom, indexRange, type RowSource, selectColumns } from '@mlrank/linalg';
import { hasClasses, listAt } from '@mlrank/relevance';
import type { Rankable } from '../data.js';
import { type Ranked, subset } from '../scoring.js';
import { groupNearCopies } from './near-copies.js';

/** The queries that must share a fold, in groups of at most `largest`. */
function groupQueries(
  { relevance, corpus, queries: separate }: Ranked,
  queries: Int32Array,
  largest: number,
): number[][] {
  if (relevance.kind === 'labels') return Array.from(queries, (query) => [query]);
  const seeks = (query: number, item: number): boolean => listAt(relevance.relevant, query).includes(item);
  // A row that is held out with its match would have nothing left to find.
  const mayJoin = (a: number, b: number): boolean => !relevance.leaveOneOut || !(seeks(a, b) || seeks(b, a));
  return groupNearCopies(separate ?? corpus, queries, { largest, mayJoin });
}

/** Each group goes to the fold that is smallest so far. */
function deal(groups: readonly number[][], count: number): Int32Array[] {
  const folds = Array.from({ length: count }, (): number[] => []);
  for (const group of groups) {
    const smallest = folds.reduce((least, fold) => (fold.length < least.length ? fold : least));
    for (const query of group) smallest.push(query);
  }
  return folds.map((fold) => Int32Array.from(fold).sort());
}

/**
 * The queries held out in each fold, repeat by repeat. Each class is dealt evenly over the folds. With judgments or
 * lists, near-identical queries share a fold, or one would be validated on what its copy had taught. Where rows are
 * their own queries, a held-out row is also taken out of the corpus.
 */
export function makeFolds(
  data: Ranked,
  queries: Int32Array,
  folds: number,
  repeats: number,
  seed: number,
): Int32Array[] {
  const { relevance } = data;
  const random = createRandom(seed);
  const classes = hasClasses(relevance) ? relevance.queryLabels.values : undefined;
  const groups = groupQueries(data, queries, Math.floor(queries.length / folds));
  return Array.from({ length: repeats }).flatMap(() => {
    const order = random.shuffle([...groups]);
    if (classes) order.sort(([a], [b]) => classes[a] - classes[b]);
    return deal(order, folds);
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
