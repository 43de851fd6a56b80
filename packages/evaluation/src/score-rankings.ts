import { type DenseMatrix, type MatrixLike, rowOf, toMatrix } from '@mlrank/linalg';
import { JUDGED_FIELDS, type Judged, type KnownRows, type RowFacts, readRelevance } from '@mlrank/relevance';
import { checkOptionNames } from '@mlrank/validate';
import { checkSameWidth, checkSimilarity, pointsFor, type Similarity } from './points.js';
import { meanScores, readCutoffs, type Scores } from './scores.js';

export interface Vectors extends RowFacts {
  rows: MatrixLike;
}

export interface ScoreOptions extends Judged {
  corpus: Vectors;
  /** If absent, each row of the corpus queries all the others. */
  queries?: Vectors;
  /** The cut-off of the measures at k, or a list of them. Default 3. */
  k?: number | readonly number[];
  similarity?: Similarity;
}

const knownRows = (matrix: DenseMatrix): KnownRows => ({ count: matrix.rows, row: (index) => rowOf(matrix, index) });

/** Ranks the corpus for each query by the vectors as they are, and measures the rankings. */
export function scoreRankings(options: ScoreOptions): Scores & { warnings: string[] } {
  checkOptionNames('scoreRankings', options, ['corpus', 'queries', ...JUDGED_FIELDS, 'k', 'similarity']);
  const similarity = checkSimilarity(options.similarity);
  const ks = readCutoffs(options.k);
  const items = toMatrix(options.corpus?.rows, 'corpus.rows');
  const askers = options.queries && toMatrix(options.queries.rows, 'queries.rows');
  const corpus = pointsFor(items, similarity);
  const queries = askers ? pointsFor(askers, similarity) : corpus;
  checkSameWidth(corpus, queries);
  const { relevance, statedQueries, warnings } = readRelevance(
    { ...options.corpus, ...knownRows(items) },
    askers && { ...options.queries, ...knownRows(askers) },
    options,
  );
  return { ...meanScores({ corpus, queries, relevance, ks }, statedQueries), warnings };
}
