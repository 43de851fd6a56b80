import { indexRange } from '@mlrank/linalg';
import { type FloatMatrix, Ranker, type Task } from '@mlrank/linalg/kernels';
import { createJudge, excludedItems, hasClasses, type Relevance, rankableQueries } from '@mlrank/relevance';
import {
  areaUnderCurve,
  averagePrecision,
  type Discount,
  hitsAt,
  ndcgAt,
  type Placings,
  reciprocalRank,
} from './measures.js';
import { tally, winnerOf } from './vote.js';

/** Each measure for each query that could be scored. The measures with a cut-off have one array for each k. */
export interface QueryScores {
  queries: Int32Array;
  auc: Float64Array;
  map: Float64Array;
  mrr: Float64Array;
  knn: Float64Array[];
  precAtK: Float64Array[];
  ndcg: Float64Array[];
  recall: Float64Array[];
  hitRate: Float64Array[];
  /** The mean over queries of the best precision at recall 0, 0.05, …, 1 or more. */
  precisionByRecall: Float64Array;
}

export interface ScoringJob {
  /** In 32 bits, near ties may fall either way. */
  corpus: FloatMatrix;
  queries: FloatMatrix;
  relevance: Relevance;
  ks: readonly number[];
  discount?: Discount;
  /** Score only these queries. */
  only?: Int32Array;
}

const RECALL_STEPS = 20;

function addInterpolatedPrecision({ ranks }: Placings, weight: number, curve: Float64Array): void {
  let best = 0;
  for (let step = RECALL_STEPS, i = ranks.length; step >= 0; step--) {
    for (; i > 0 && i * RECALL_STEPS >= step * ranks.length; i--) best = Math.max(best, i / ranks[i - 1]);
    curve[step] += weight * best;
  }
}

function placingsOf(order: Int32Array, gradeOf: Float64Array, into: Placings): void {
  const { ranks, grades } = into;
  for (let place = 0, found = 0; found < ranks.length; place++) {
    ranks[found] = place + 1;
    grades[found] = gradeOf[order[place]];
    found += Number(grades[found] > 0);
  }
}

/** Writes every item that is not left out, in order. */
function listAllBut(leftOut: Int32Array, everyItem: Int32Array, out: Int32Array): void {
  let [next, skipped] = [0, 0];
  for (const end of [...leftOut.slice().sort(), everyItem.length]) {
    out.set(everyItem.subarray(next, end), next - skipped++);
    next = end + 1;
  }
}

/** Ranks the judged items of every query by distance, ties in corpus order. It yields where it can pause. */
export function* scoreQueries(job: ScoringJob): Task<QueryScores> {
  const { relevance, ks, discount = 'trec' } = job;
  const judge = createJudge(relevance);
  const asked = job.only && new Set(job.only);
  const queries = rankableQueries(relevance, judge).queries.filter((query) => !asked || asked.has(query));
  const column = (): Float64Array => new Float64Array(queries.length);
  const scores: QueryScores = {
    queries,
    auc: column(),
    map: column(),
    mrr: column(),
    knn: ks.map(column),
    precAtK: ks.map(column),
    ndcg: ks.map(column),
    recall: ks.map(column),
    hitRate: ks.map(column),
    precisionByRecall: new Float64Array(RECALL_STEPS + 1),
  };
  const classes = hasClasses(relevance) ? relevance : undefined;
  const everyItem = indexRange(0, relevance.items);
  const listed = new Int32Array(relevance.items);
  const gradeOf = new Float64Array(relevance.items);
  const [allRanks, allGrades] = [new Int32Array(relevance.items), new Float64Array(relevance.items)];
  const ranker = new Ranker(job.corpus);
  const { candidates, items: order } = ranker;
  try {
    let at = 0;
    for (const query of ranker.scan(job.queries, queries)) {
      const [relevant, irrelevant] = [judge.relevantCount(query), judge.irrelevantCount(query)];
      const count = relevant + irrelevant;
      judge.list(query, listed);
      const graded = relevance.kind === 'lists' && relevance.grades?.subarray(relevance.relevant.starts[query]);
      for (let i = 0; i < relevant; i++) gradeOf[listed[i]] = graded ? graded[i] : 1;
      if (relevance.kind === 'lists' && relevance.irrelevant) {
        candidates.set(listed.subarray(0, count).slice().sort());
      } else listAllBut(excludedItems(relevance, query), everyItem, candidates);
      ranker.rank(0, count, count);

      const placings = { ranks: allRanks.subarray(0, relevant), grades: allGrades.subarray(0, relevant), irrelevant };
      placingsOf(order, gradeOf, placings);
      const ideal = graded ? placings.grades.slice().sort().reverse() : placings.grades;
      // Without classes, the vote is between relevant and irrelevant.
      const voteAt = (place: number): number =>
        classes ? classes.itemLabels.values[order[place]] : Math.sign(gradeOf[order[place]]);
      const truth = classes ? classes.queryLabels.values[query] : 1;
      scores.auc[at] = areaUnderCurve(placings);
      scores.map[at] = averagePrecision(placings);
      scores.mrr[at] = reciprocalRank(placings);
      for (let index = 0; index < ks.length; index++) {
        scores.knn[index][at] = Number(winnerOf(tally(voteAt, Math.min(ks[index], count))) === truth);
        const hits = hitsAt(placings, ks[index]);
        scores.precAtK[index][at] = hits / ks[index];
        scores.recall[index][at] = hits / relevant;
        scores.hitRate[index][at] = Math.sign(hits);
        scores.ndcg[index][at] = ndcgAt(placings, ideal, ks[index], discount);
      }
      addInterpolatedPrecision(placings, 1 / queries.length, scores.precisionByRecall);
      for (let i = 0; i < relevant; i++) gradeOf[listed[i]] = 0;
      if (++at % 16 === 0) yield;
    }
  } finally {
    ranker.close();
  }
  return scores;
}
