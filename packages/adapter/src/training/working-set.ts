import { type Rankable, sampleBelow, selectSource } from '@mlrank/core/internal';
import { searchSources } from '@mlrank/evaluation/internal';
import { indexRange } from '@mlrank/linalg';
import { type ListRelevance, restrict } from '@mlrank/relevance';
import { occurring } from './lists.js';

// Training holds some seven copies of its vectors, in 32 bits. Each has room for this many numbers.
const MOST_ELEMENTS = 2 ** 26;
const DOCUMENT_SHARE = 0.75;
// Of a large corpus, training sees each query's nearest documents, and some at random.
const [FEWEST_NEAR, MOST_NEAR] = [10, 100];
const RANDOM_DOCUMENTS = 10_000;

/** The rows that training works on. Beyond one search, its cost does not grow with the corpus. */
export function chooseWorkingSet(
  data: Rankable,
  rankable: Int32Array,
  { seed, threads }: { seed: number; threads: number },
): Record<'documents' | 'queries', Int32Array> {
  const { corpus } = data;
  const { relevant, irrelevant } = data.relevance as ListRelevance;
  const room = MOST_ELEMENTS / corpus.columns;
  const documentRoom = DOCUMENT_SHARE * room;
  const judgedEach = (relevant.values.length + (irrelevant?.values.length ?? 0)) / rankable.length;
  const fits = corpus.rows <= documentRoom;
  const most = fits ? room - corpus.rows : documentRoom / (judgedEach + FEWEST_NEAR);
  const queries = sampleBelow(rankable.length, Math.max(2, Math.floor(most)), seed).map((at) => rankable[at]);
  const every = indexRange(0, corpus.rows);
  if (fits && corpus.rows <= RANDOM_DOCUMENTS + MOST_NEAR * queries.length) return { documents: every, queries };

  const own = restrict(data.relevance, every, queries) as ListRelevance;
  const k = Math.max(FEWEST_NEAR, Math.min(MOST_NEAR, Math.floor(documentRoom / queries.length - judgedEach)));
  const askers = selectSource(data.queries ?? corpus, queries);
  const near = searchSources(corpus, askers, { k, similarity: 'cosine', threads, excluded: own.excluded });
  const documents = occurring(
    corpus.rows,
    own.relevant.values,
    own.irrelevant?.values,
    Int32Array.from(near.flat(), ({ index }) => index),
    sampleBelow(corpus.rows, Math.min(RANDOM_DOCUMENTS, Math.floor(room / 16)), seed),
  );
  return { documents, queries };
}
