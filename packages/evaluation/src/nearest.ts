import { type DenseMatrix, indexRange, type MatrixLike, type RowSource, rowOf, toRowSource } from '@mlrank/linalg';
import { checkThreads, Ranker } from '@mlrank/linalg/kernels';
import { type IndexLists, listAt } from '@mlrank/relevance';
import { checkInteger, checkOptionNames, InputError } from '@mlrank/validate';
import { type Corpus, findFinalists, SPARE_PLACES } from './finalists.js';
import { checkSameWidth, checkSimilarity, pointsFor, type Similarity } from './points.js';

export interface Neighbor {
  /** The row of the corpus. */
  index: number;
  /** Euclidean; for cosines, between the vectors scaled to length 1. */
  distance: number;
  /** Higher is better: the cosine, or minus the distance. */
  score: number;
}

export interface NeighborOptions {
  corpus: { rows: MatrixLike };
  /** If absent, each row of the corpus queries all the others. */
  queries?: { rows: MatrixLike };
  /** Default 10. */
  k?: number;
  similarity?: Similarity;
  /** Default: all cores. The result does not depend on it. */
  threads?: number;
}

// The corpus is searched a tile of about this many numbers at a time.
const TILE_ELEMENTS = 2 ** 20;
const FINALIST_ELEMENTS = 2 ** 17;
// Measuring a finalist takes about as long as scanning this many items.
const FINALIST_COST = 32;
const MOST_HITS = 2e7;
// Queries that leave out up to this many items share one scan. Each further scan serves lists this many times longer.
const [FEW_EXCLUDED, EXCLUDED_GROWTH] = [32, 8];

/** The best items so far for one query, best first. */
interface Best {
  scores: Float64Array;
  items: Int32Array;
}

/** Earlier items win ties, which keeps corpus order across tiles. */
function merge(earlier: Best, later: Best, laterCount: number, offset: number, k: number): Best {
  const length = Math.min(k, earlier.items.length + laterCount);
  const merged = { scores: new Float64Array(length), items: new Int32Array(length) };
  for (let at = 0, i = 0, j = 0; at < length; at++) {
    const takeLater = j < laterCount && (i === earlier.items.length || later.scores[j] > earlier.scores[i]);
    merged.scores[at] = takeLater ? later.scores[j] : earlier.scores[i];
    merged.items[at] = takeLater ? offset + later.items[j++] : earlier.items[i++];
  }
  return merged;
}

/** Measures the distance from some queries to every item, in 64 bits. */
function scanAll(
  corpus: RowSource,
  points: DenseMatrix,
  queries: Int32Array,
  k: number,
  similarity: Similarity,
  best: Best[],
): void {
  const tileRows = Math.min(2 ** 15, Math.max(256, Math.floor(TILE_ELEMENTS / Math.max(1, corpus.columns))));
  for (let first = 0; first < corpus.rows && queries.length > 0; first += tileRows) {
    const count = Math.min(tileRows, corpus.rows - first);
    const ranker = new Ranker(pointsFor(corpus.gather(indexRange(first, first + count)), similarity));
    ranker.candidates.set(indexRange(0, count));
    for (const query of ranker.scan(points, queries)) {
      ranker.rank(0, count, k);
      best[query] = merge(best[query], ranker, Math.min(k, count), first, k);
    }
    ranker.close();
  }
}

function squaredDistance(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let j = 0; j < a.length; j++) sum += (a[j] - b[j]) * (a[j] - b[j]);
  return sum;
}

/** Measures the distance from each query to its finalists, in 64 bits. */
function rankFinalists(
  corpus: RowSource,
  points: DenseMatrix,
  finalists: (Int32Array | undefined)[],
  k: number,
  similarity: Similarity,
  best: Best[],
): void {
  const queriesAtOnce = Math.ceil(FINALIST_ELEMENTS / (k * corpus.columns));
  for (let first = 0; first < finalists.length; first += queriesAtOnce) {
    const lists = finalists.slice(first, first + queriesAtOnce);
    const rows = pointsFor(corpus.gather(lists.flatMap((list) => Array.from(list ?? []))), similarity);
    let row = 0;
    lists.forEach((list, at) => {
      if (!list) return;
      const scores = new Float64Array(list.length).map(
        () => -squaredDistance(rowOf(points, first + at), rowOf(rows, row++)),
      );
      const order = indexRange(0, list.length)
        .sort((a, b) => scores[b] - scores[a] || a - b)
        .slice(0, k);
      best[first + at] = {
        scores: Float64Array.from(order, (place) => scores[place]),
        items: order.map((place) => list[place]),
      };
    });
  }
}

/** The k nearest items of each point, nearest first. */
function findNearest(corpus: Corpus, points: DenseMatrix, k: number, similarity: Similarity, threads: number): Best[] {
  const best: Best[] = new Array(points.rows).fill({ scores: new Float64Array(0), items: new Int32Array(0) });
  const screeningPays = corpus.rows > FINALIST_COST * (k + SPARE_PLACES);
  const finalists = screeningPays ? findFinalists(corpus, points, k, similarity === 'cosine', threads) : [];
  rankFinalists(corpus, points, finalists, k, similarity, best);
  const unscreened = indexRange(0, points.rows).filter((query) => !finalists[query]);
  scanAll(corpus, points, unscreened, k, similarity, best);
  return best;
}

/** Groups of queries that leave out about as many items, so that one long list does not lengthen every search. */
function groupByExcluded(count: number, excludedOf: (query: number) => number): { members: number[]; most: number }[] {
  const groups: { members: number[]; most: number }[] = [];
  for (let query = 0; query < count; query++) {
    const length = excludedOf(query);
    let tier = 0;
    while (length > FEW_EXCLUDED * EXCLUDED_GROWTH ** tier) tier++;
    groups[tier] ??= { members: [], most: 0 };
    groups[tier].members.push(query);
    groups[tier].most = Math.max(groups[tier].most, length);
  }
  return groups.filter(Boolean);
}

/** `nearestNeighbors` for rows that are produced on request. No query finds an item of its list in `excluded`. */
export function searchSources(
  corpus: Corpus,
  queries: RowSource | undefined,
  options: Pick<NeighborOptions, 'k' | 'similarity' | 'threads'> & { excluded?: IndexLists },
): Neighbor[][] {
  const k = checkInteger('k', options.k ?? 10, { min: 1 });
  const [similarity, threads] = [checkSimilarity(options.similarity), checkThreads(options.threads)];
  const source = queries ?? corpus;
  if (corpus.rows < (queries ? 1 : 2)) throw new InputError('The corpus has no rows to find. Give it some.');
  if (source.rows * Math.min(k, corpus.rows) > MOST_HITS) {
    throw new InputError(
      `${source.rows} queries with k = ${k} give more than the limit of ${MOST_HITS} results. Lower k, or search with fewer queries at a time.`,
    );
  }
  const { excluded } = options;
  const leftOutOf = (query: number): ArrayLike<number> & Iterable<number> => (excluded ? listAt(excluded, query) : []);
  const found: Neighbor[][] = new Array(source.rows);
  for (const { members, most } of groupByExcluded(source.rows, (query) => leftOutOf(query).length)) {
    const points = pointsFor(source.gather(members), similarity);
    // A spare place for each item that is left out, and one in case the query finds itself.
    const wanted = k + most + (queries ? 0 : 1);
    findNearest(corpus, points, wanted, similarity, threads).forEach(({ scores, items }, place) => {
      const query = members[place];
      const leftOut = excluded && new Set(leftOutOf(query));
      found[query] = Array.from(items, (index, at) => {
        const distance = Math.sqrt(Math.abs(scores[at]));
        return { index, distance, score: similarity === 'cosine' ? 1 + scores[at] / 2 : 0 - distance };
      })
        .filter(({ index }) => (queries || index !== query) && !leftOut?.has(index))
        .slice(0, k);
    });
  }
  return found;
}

/** The exact k nearest rows of the corpus for each query, nearest first, with ties in corpus order. */
export function nearestNeighbors(options: NeighborOptions): Neighbor[][] {
  checkOptionNames('nearestNeighbors', options, ['corpus', 'queries', 'k', 'similarity', 'threads']);
  const corpus = toRowSource(options.corpus?.rows, 'corpus.rows');
  const queries = options.queries && toRowSource(options.queries.rows, 'queries.rows');
  if (queries) checkSameWidth(corpus, queries);
  return searchSources(corpus, queries, options);
}
