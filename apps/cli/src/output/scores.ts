import type {
  Comparison,
  Evaluation,
  Measure,
  MetricScores,
  PairedGain,
  Scores,
  ScoresAtK,
  Settings,
} from '@mlrank/core';
import { classesToShow, isUneven } from '@mlrank/core/internal';
import { columns, score, signed } from './text.js';

export const MEASURE_NAMES: Readonly<Record<Measure, string>> = {
  auc: 'AUC',
  map: 'MAP',
  mrr: 'MRR',
  'prec@k': 'Prec@k',
  knn: 'kNN accuracy',
  ndcg: 'NDCG',
  recall: 'Recall@k',
  balanced: 'Balanced accuracy',
};

/** What ranks the items when nothing is learned. */
export function baselineName({ kernels, similarity }: Settings): string {
  if (kernels[0]?.type === 'precomputed') return 'Baseline';
  return similarity === 'cosine' ? 'Cosine' : 'Euclidean';
}

type MeasureAtK = Exclude<keyof ScoresAtK, 'k'>;

const NAMES_AT_K: Readonly<Record<MeasureAtK, (k: number) => string>> = {
  knn: (k) => `${k}-NN accuracy`,
  precAtK: (k) => `Prec@${k}`,
  ndcg: (k) => `NDCG@${k}`,
  recall: (k) => `Recall@${k}`,
  hitRate: (k) => `Hit rate@${k}`,
};

export interface TableOptions {
  /** A search with judgments has no classes to vote on, and is measured by what it finds. */
  isJudged?: boolean;
  /** Of the last column against the first. */
  comparison?: Comparison;
}

const GAIN_TITLES = ['Change', '95% interval', 'Better', 'Worse', 'Equal'];

function gainCells({ gain, interval, better, worse, equal }: PairedGain): (string | number)[] {
  return [signed(gain), interval.map(signed).join(' to '), better, worse, equal];
}

/** One column of scores for each title. */
export function scoreTable(
  metrics: readonly (readonly [title: string, Scores & Partial<MetricScores>])[],
  { isJudged = false, comparison }: TableOptions = {},
): string[] {
  const all = metrics.map(([, scores]) => scores);
  const row = (name: string, values: number[], gain?: PairedGain): (string | number)[] => [
    name,
    ...values.map(score),
    ...(gain ? gainCells(gain) : []),
  ];
  const shown: MeasureAtK[] = isJudged ? ['precAtK', 'ndcg', 'recall', 'hitRate'] : ['knn', 'precAtK', 'ndcg'];
  const dimensions = all.flatMap(({ dimensionality }) => dimensionality ?? []);
  const errors = all.flatMap(({ rmse }) => (rmse === undefined ? [] : Number(rmse.toPrecision(4))));
  return columns([
    ['', ...metrics.map(([title]) => title), ...(comparison ? GAIN_TITLES : [])],
    ...(['auc', 'map', 'mrr'] as const).map((measure) =>
      row(
        MEASURE_NAMES[measure],
        all.map((scores) => scores[measure]),
        comparison?.[measure],
      ),
    ),
    ...shown.flatMap((measure) =>
      all[0].byK.map(({ k }, at) =>
        row(
          NAMES_AT_K[measure](k),
          all.map(({ byK }) => byK[at][measure]),
          comparison?.byK[at][measure],
        ),
      ),
    ),
    ...(errors.length === all.length ? [["RMSE of the neighbours' mean", ...errors]] : []),
    ...(dimensions.length === all.length ? [['Dimensionality', ...dimensions]] : []),
  ]);
}

/** Where classes are uneven: what always guessing would score, and each class's scores. The smallest are never left out. */
export function classLines(
  { byClass, balanced, majorityShare, knnK, baseline }: Omit<Evaluation, 'warnings'>,
  title: string,
): string[] {
  if (!byClass || balanced === undefined || majorityShare === undefined || !isUneven(byClass)) return [];
  const shown = classesToShow(byClass);
  const before = (value = 0): string[] => (title ? [score(value)] : []);
  return [
    ...columns([
      ['Class', 'Queries', ...(title ? [title] : []), `${knnK}-NN accuracy`, ...(title ? [title] : []), 'MAP'],
      ...shown.map((at) => {
        const [{ label, queries, knn, map }, plain] = [byClass[at], baseline.byClass?.[at]];
        return [label, queries, ...before(plain?.knn), score(knn), ...before(plain?.map), score(map)];
      }),
      ['Mean of the classes', '', ...before(baseline.balanced), score(balanced)],
    ]),
    ...(shown.length < byClass.length
      ? [`${byClass.length - shown.length} classes of middling size are not shown; --json has them all.`]
      : []),
    `The classes are uneven: always answering the most common has an accuracy of ${score(majorityShare)}. ` +
      'To find the rare ones, use tune --for balanced and predict --balanced.',
  ];
}
