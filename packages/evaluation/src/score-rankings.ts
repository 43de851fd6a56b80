import { type MatrixLike, toMatrix } from '@mlrank/linalg';
import { type Judged, type RowFacts, readRelevance } from '@mlrank/relevance';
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
  /** The cut-off of kNN, Prec@k and NDCG, or a list of them. Default 3. */
  k?: number | readonly number[];
  similarity?: Similarity;
}

/** Ranks the corpus for each query by the vectors as they are, and measures the rankings. */
export function scoreRankings(options: ScoreOptions): Scores & { warnings: string[] } {
  checkOptionNames('scoreRankings', options, ['corpus', 'queries', 'judgments', 'unjudged', 'k', 'similarity']);
  const similarity = checkSimilarity(options.similarity);
  const ks = readCutoffs(options.k);
  const corpus = pointsFor(toMatrix(options.corpus?.rows, 'corpus.rows'), similarity);
  const queries = options.queries ? pointsFor(toMatrix(options.queries.rows, 'queries.rows'), similarity) : corpus;
  checkSameWidth(corpus, queries);
  const { relevance, statedQueries, warnings } = readRelevance(
    { ...options.corpus, count: corpus.rows },
    options.queries && { ...options.queries, count: queries.rows },
    options,
  );
  return { ...meanScores({ corpus, queries, relevance, ks }, statedQueries), warnings };
}
