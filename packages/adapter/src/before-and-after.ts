// Each judged query's results by plain cosine and with an adapter, for showing side by side.
import { type Dataset, euclidean, type Judgment, type Neighbor, search } from '@mlrank/core';
import { readExamples } from '@mlrank/core/internal';
import { evaluateAdapterInDetail } from './evaluate.js';
import type { Adapter } from './model/adapter.js';
import { searchAdapter } from './search.js';

export interface JudgedSearch {
  corpus: Dataset & { ids: string[] };
  queries: Dataset & { ids: string[] };
  judgments: Judgment[];
}

export interface Result {
  /** Of the corpus, from 0. */
  row: number;
  /** From 1. Null for an answer beyond `DEEPEST_RANK`. */
  rank: number | null;
  /** An answer has the query's highest grade, and a related document a lower one that is still relevant. */
  verdict: 'answer' | 'related' | null;
}

export interface Listing {
  ndcg: number;
  top: Result[];
  /** The relevant documents that are not at the top, nearest first. */
  below: Result[];
}

export interface ComparedQuery extends Record<'baseline' | 'learned', Listing> {
  /** Of the queries, from 0. */
  row: number;
}

export interface BeforeAndAfter {
  evaluation: ReturnType<typeof evaluateAdapterInDetail>;
  /** From the largest gain in NDCG at the adapter's k to the largest loss. */
  compared: ComparedQuery[];
  /** The place in `compared` of the median gain among the queries that gained, or 0 if none did. */
  typical: number;
}

export const DEEPEST_RANK = 100;
const TOP = 5;

/** For each query's id, the grades of its relevant documents by their rows. */
function gradesOf({ corpus, judgments }: JudgedSearch): Map<string, Map<number, number>> {
  const rows = new Map(corpus.ids.map((id, row) => [id, row]));
  const byQuery = new Map<string, Map<number, number>>();
  for (const { query, item, grade } of judgments) {
    const row = rows.get(String(item));
    if (row === undefined || grade < 1) continue;
    const grades = byQuery.get(String(query)) ?? new Map<number, number>();
    byQuery.set(String(query), grades.set(row, Math.max(grade, grades.get(row) ?? 0)));
  }
  return byQuery;
}

function listingOf(found: Neighbor[], grades: Map<number, number>, ndcg: number): Listing {
  const highest = [...grades.values()].reduce((a, b) => Math.max(a, b), 0);
  const result = (row: number, rank: number | null): Result => ({
    row,
    rank,
    verdict: grades.has(row) ? (grades.get(row) === highest ? 'answer' : 'related') : null,
  });
  const ranked = found.map(({ index }, at) => result(index, at + 1));
  const seen = new Set(found.map(({ index }) => index));
  const beyond = [...grades.keys()].filter((row) => !seen.has(row)).map((row) => result(row, null));
  return { ndcg, top: ranked.slice(0, TOP), below: [...ranked.slice(TOP).filter(({ verdict }) => verdict), ...beyond] };
}

export function beforeAndAfter(adapter: Adapter, data: JudgedSearch): BeforeAndAfter {
  const { corpus, queries } = data;
  const evaluation = evaluateAdapterInDetail(adapter, data);
  const { perQuery, comparison } = evaluation;
  const rows = Array.from(perQuery.learned.queries);
  const asked = { rows: readExamples(queries, 'queries').gather(rows), ids: rows.map((row) => queries.ids[row]) };
  const options = { corpus, queries: asked, k: Math.min(DEEPEST_RANK, corpus.ids.length) };
  const found = {
    baseline: search(euclidean(corpus, { similarity: 'cosine', scale: 'none' }), options),
    learned: searchAdapter(adapter, options),
  };
  const grades = gradesOf(data);
  const compared = rows.map((row, at) => {
    const [baseline, learned] = (['baseline', 'learned'] as const).map((side) =>
      listingOf(found[side][at], grades.get(queries.ids[row]) ?? new Map(), perQuery[side].ndcg[0][at]),
    );
    return { row, baseline, learned };
  });
  const gainOf = ({ baseline, learned }: ComparedQuery): number => learned.ndcg - baseline.ndcg;
  compared.sort((a, b) => gainOf(b) - gainOf(a));
  return { evaluation, compared, typical: Math.floor(comparison.byK[0].ndcg.better / 2) };
}
