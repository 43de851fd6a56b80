// The functions take a matrix or objects as rows. A variable of one of these types holds a matrix unless its parameter
// says otherwise, so that its rows can be passed on to whatever needs one.
import type { MatrixLike } from '@mlrank/linalg';
import type * as data from './data.js';
import type * as evaluate from './evaluate.js';
import type * as rows from './model/rows.js';
import type * as search from './search.js';

/** Rows of features, or precomputed kernels in their place. */
export type Examples<R extends rows.Rows = MatrixLike> = rows.Examples<R>;
/** Examples with their labels, ids or relevance lists. */
export type Dataset<R extends rows.Rows = MatrixLike> = data.Dataset<R>;
/** A corpus and its queries. Without queries, each row of the corpus queries all the others. */
export type RankingData<R extends rows.Rows = MatrixLike> = data.RankingData<R>;
export type TrainingData<R extends rows.Rows = MatrixLike> = data.TrainingData<R>;
export type EvaluateOptions<R extends rows.Rows = MatrixLike> = evaluate.EvaluateOptions<R>;
export type SearchOptions<R extends rows.Rows = MatrixLike> = search.SearchOptions<R>;
