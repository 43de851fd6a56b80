import { meanOf, type QueryScores } from '@mlrank/evaluation/internal';
import { hasClasses, type Labels, type Relevance, rowsByValue } from '@mlrank/relevance';

export interface ClassScores {
  label: string;
  queries: number;
  /** kNN accuracy at `knnK`: the share of the class that the vote finds. */
  knn: number;
  map: number;
}

/** For rows with one label each. The balanced accuracy is the mean of `knn` over the classes. */
export interface ScoresByClass {
  /** Largest first. */
  byClass: ClassScores[];
  balanced: number;
}

/** `cutoff` is the place of `knnK` among the cut-offs. */
export function scoresByClass({ queries, knn, map }: QueryScores, labels: Labels, cutoff: number): ScoresByClass {
  const byClass = [...rowsByValue(Array.from(queries, (query) => String(labels[query])))]
    .map(([label, places]) => {
      const [accuracy, precision] = [knn[cutoff], map].map((scores) => meanOf(places.map((at) => scores[at])));
      return { label, queries: places.length, knn: accuracy, map: precision };
    })
    .sort((a, b) => b.queries - a.queries);
  return { byClass, balanced: meanOf(byClass.map((each) => each.knn)) };
}

function classSizes(classes: Int32Array, count: number): Int32Array {
  const sizes = new Int32Array(count);
  for (const own of classes) sizes[own]++;
  return sizes;
}

/** The accuracy of always answering the corpus's most common class. Undefined without classes. */
export function majorityShare(relevance: Relevance, queries: Int32Array): number | undefined {
  if (!hasClasses(relevance)) return undefined;
  const sizes = classSizes(relevance.itemLabels.values, relevance.labelCount);
  const majority = sizes.reduce((best, size, own) => (size > sizes[best] ? own : best), 0);
  return queries.filter((query) => relevance.queryLabels.values[query] === majority).length / queries.length;
}

/** For each row, the weight under which all classes count alike. The weights have a mean of 1. */
export function balancingWeights(classes: Int32Array, count: number): Float64Array {
  const sizes = classSizes(classes, count);
  const present = sizes.filter(Boolean).length;
  return Float64Array.from(classes, (own) => classes.length / (present * sizes[own]));
}

/** Whether the plain accuracy may hide a class: the largest has three times the queries of the smallest, or more. */
export const isUneven = (byClass: readonly ClassScores[]): boolean =>
  byClass[0].queries >= 3 * byClass[byClass.length - 1].queries;

const MOST_CLASSES_SHOWN = 20;

/** The places of the classes that a table shows: of many, the largest and the smallest. */
export const classesToShow = (byClass: readonly ClassScores[]): number[] =>
  [...byClass.keys()].filter((at) => at < MOST_CLASSES_SHOWN / 2 || at >= byClass.length - MOST_CLASSES_SHOWN / 2);
