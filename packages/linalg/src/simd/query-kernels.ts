import type { FloatType } from '../floats.js';

/** A byte offset into a workspace's memory. */
type Pointer = number;

/**
 * The kernels that take one query from its products with the items to their weights. Products, factors, offsets,
 * weights and totals have the kernels' precision and are indexed by item. Nothing checks their bounds.
 */
export interface QueryKernels {
  /** out[j] = gain · factors[j] · products[j] − offsets[j]. It may write up to three elements past the end. */
  scoreAll(products: Pointer, count: number, gain: number, factors: Pointer, offsets: Pointer, out: Pointer): void;
  /** The same for the items in `ids`, in their order. */
  scoreListed(
    products: Pointer,
    ids: Pointer,
    count: number,
    gain: number,
    factors: Pointer,
    offsets: Pointer,
    out: Pointer,
  ): void;
  /** Sets the scores of the items in `ids` to −Infinity. */
  exclude(ids: Pointer, count: number, scores: Pointer): void;
  /**
   * Writes the scores in `row` that are above the cutoff to `scores`, best first and in 64 bits, and their `ids` to
   * `items`. Returns how many they are. A long row of 32-bit scores is first rounded to a grid, whose step is at most
   * 1/32 and at most their range over half their number.
   */
  sortAbove(
    row: Pointer,
    ids: Pointer,
    count: number,
    cutoff: number,
    scores: Pointer,
    items: Pointer,
    scratch: Pointer,
  ): number;
  /**
   * Given ranked relevant items followed by ranked irrelevant ones, returns (2 / PN)·Σ (sⱼ − sᵢ) over the pairs
   * in which `ahead` puts irrelevant j before relevant i, or NaN if `ahead` is not a ranking. The derivative by
   * each swapped item's score is stored in `weights`.
   */
  weighSwaps(
    ahead: Pointer,
    relevant: number,
    irrelevant: number,
    scores: Pointer,
    items: Pointer,
    weights: Pointer,
  ): number;
  /** out[j] = gain · factors[j] · weights[j], then totals[j] += out[j] · by[j] and weights[j] = 0. `out` may be `by`. */
  takeWeights(
    weights: Pointer,
    count: number,
    gain: number,
    factors: Pointer,
    by: Pointer,
    totals: Pointer,
    out: Pointer,
  ): void;
}

const NAMES: readonly (keyof QueryKernels)[] = [
  'scoreAll',
  'scoreListed',
  'exclude',
  'sortAbove',
  'weighSwaps',
  'takeWeights',
];

/** Picks them from a workspace's kernels. */
export function queryKernels(kernels: object, type: FloatType): QueryKernels {
  const entries = NAMES.map((name) => [name, Reflect.get(kernels, name + 8 * type.BYTES_PER_ELEMENT)]);
  return Object.fromEntries(entries);
}
