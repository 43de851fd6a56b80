import { type DenseMatrix, indexRange, type MatrixLike, type RowSource, toRowSource } from '@mlrank/linalg';
import { Ranker } from '@mlrank/linalg/kernels';
import { checkInteger, checkOptionNames, InputError } from '@mlrank/validate';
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
}

// The corpus is searched a tile of about this many numbers at a time.
const TILE_ELEMENTS = 2 ** 20;
const MOST_HITS = 2e7;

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

/** `nearestNeighbors` for rows that are produced on request. */
export function searchSources(
  corpus: RowSource,
  queries: RowSource | undefined,
  k: number,
  similarity: Similarity,
): Neighbor[][] {
  checkInteger('k', k, { min: 1 });
  const source = queries ?? corpus;
  if (corpus.rows < (queries ? 1 : 2)) throw new InputError('The corpus has no rows to find. Give it some.');
  if (source.rows * Math.min(k, corpus.rows) > MOST_HITS) {
    throw new InputError(
      `${source.rows} queries with k = ${k} give more than the limit of ${MOST_HITS} results. Lower k, or search with fewer queries at a time.`,
    );
  }
  const everyQuery = indexRange(0, source.rows);
  const askers: DenseMatrix = pointsFor(source.gather(everyQuery), similarity);
  const best: Best[] = new Array(source.rows).fill({ scores: new Float64Array(0), items: new Int32Array(0) });
  const tileRows = Math.min(2 ** 15, Math.max(256, Math.floor(TILE_ELEMENTS / Math.max(1, corpus.columns))));
  for (let first = 0; first < corpus.rows; first += tileRows) {
    const count = Math.min(tileRows, corpus.rows - first);
    const ranker = new Ranker(pointsFor(corpus.gather(indexRange(first, first + count)), similarity));
    ranker.candidates.set(indexRange(0, count));
    for (const query of ranker.scan(askers, everyQuery)) {
      // One spare, in case the query finds itself.
      const wanted = queries ? k : k + 1;
      ranker.rank(0, count, wanted);
      best[query] = merge(best[query], ranker, Math.min(wanted, count), first, wanted);
    }
    ranker.close();
  }
  return best.map(({ scores, items }, query) =>
    Array.from(items, (index, at) => {
      const distance = Math.sqrt(Math.abs(scores[at]));
      return { index, distance, score: similarity === 'cosine' ? 1 + scores[at] / 2 : 0 - distance };
    })
      .filter(({ index }) => queries || index !== query)
      .slice(0, k),
  );
}

/** The exact k nearest rows of the corpus for each query, nearest first, with ties in corpus order. */
export function nearestNeighbors(options: NeighborOptions): Neighbor[][] {
  checkOptionNames('nearestNeighbors', options, ['corpus', 'queries', 'k', 'similarity']);
  const corpus = toRowSource(options.corpus?.rows, 'corpus.rows');
  const queries = options.queries && toRowSource(options.queries.rows, 'queries.rows');
  if (queries) checkSameWidth(corpus, queries);
  return searchSources(corpus, queries, options.k ?? 10, checkSimilarity(options.similarity));
}
