// With few rows, a network fits the noise of useless inputs before their gates can shut. So gates start by evidence.
import type { Random } from '@mlrank/linalg';
import type { FloatMatrix } from '@mlrank/linalg/kernels';
import { createJudge, queryOffsetOf } from '@mlrank/relevance';
import type { Batch } from '@mlrank/solver';

const TRIPLETS = 20_000;

/** For each input alone, how much farther irrelevant items lie from a query than relevant ones, as a share of both. */
function separations(
  { columns, data }: FloatMatrix,
  { relevance, queries, rows }: Batch,
  random: Random,
): Float64Array {
  const judge = createJudge(relevance);
  const [near, far] = [new Float64Array(columns - 1), new Float64Array(columns - 1)];
  const add = (sums: Float64Array, query: number, item: number): void => {
    const [from, to] = [rows[queryOffsetOf(relevance) + query] * columns, rows[item] * columns];
    for (let input = 0; input < sums.length; input++) sums[input] += (data[from + input] - data[to + input]) ** 2;
  };
  for (let triplet = 0; triplet < TRIPLETS; triplet++) {
    const query = queries[triplet % queries.length];
    add(near, query, judge.drawRelevant(query, random.integer));
    add(far, query, judge.drawIrrelevant(query, random.integer));
  }
  return near.map((own, input) => (far[input] > own ? (far[input] - own) / (far[input] + own) : 0));
}

/** The input that best separates a member's own rows starts wide open, and one that does not at `least`. */
export function screenedGates(inputs: FloatMatrix, part: Batch, least: number, random: Random): Float64Array {
  const found = separations(inputs, part, random);
  const best = found.reduce((most, own) => Math.max(most, own), 0);
  return found.map((own) => (best > 0 ? least + (1 - least) * (own / best) : 1));
}
