import type { Contribution } from '@mlrank/adapter';
import type { Comparison, Evaluation, MetricScores, PairedGain, Scores, Tuning } from '@mlrank/core';
import { classesToShow, isUneven } from '@mlrank/core/internal';
import { type Child, htmlIn } from './elements.js';
import { formatCount, printable } from './text.js';

const threePlaces = (score: number): string => score.toFixed(3);

export function signed(change: number): string {
  const size = threePlaces(Math.abs(change));
  return Number(size) === 0 ? size : `${change < 0 ? '−' : '+'}${size}`;
}

/** The first cell of each row is its heading. */
export function table(document: Document, kind: string, headings: string[], rows: Child[][]): HTMLElement {
  const html = htmlIn(document);
  const row = ([name, ...cells]: Child[]): HTMLElement =>
    html('tr', {}, html('th', { scope: 'row' }, name), ...cells.map((cell) => html('td', {}, cell)));
  const head = html('tr', {}, ...headings.map((heading) => html('th', { scope: 'col' }, heading)));
  return html(
    'table',
    { class: kind },
    headings.length > 0 && html('thead', {}, head),
    html('tbody', {}, ...rows.map(row)),
  );
}

/** Two scores, and the change between the figures as shown, so that each line adds up. */
export function changeCells(document: Document, before: number, after: number): Child[] {
  const html = htmlIn(document);
  const change = signed(Number(threePlaces(after)) - Number(threePlaces(before)));
  const direction = change.startsWith('+') ? 'better' : change.startsWith('−') ? 'worse' : 'same';
  return [threePlaces(before), html('b', {}, threePlaces(after)), html('span', { class: direction }, change)];
}

const NAMES_AT_K = { knn: 'kNN, k = ', precAtK: 'Prec@', ndcg: 'NDCG@', recall: 'Recall@', hitRate: 'Hit rate@' };

/** The name and value of each measure that is shown. A search with judgments has no classes to vote on. */
function measuresOf<T>(
  values: Record<'map' | 'auc' | 'mrr', T> & { byK: ({ k: number } & Record<keyof typeof NAMES_AT_K, T>)[] },
  isJudged: boolean,
): [name: string, value: T][] {
  const atK = isJudged ? (['precAtK', 'ndcg', 'recall', 'hitRate'] as const) : (['knn', 'precAtK', 'ndcg'] as const);
  return [
    ['MAP', values.map],
    ['AUC', values.auc],
    ['MRR', values.mrr],
    ...atK.flatMap((measure) => values.byK.map((at): [string, T] => [NAMES_AT_K[measure] + at.k, at[measure]])),
  ];
}

type Scored = Scores & Partial<MetricScores>;

export function scoreTable(document: Document, learned: Scored & { baseline: Scored }, isJudged = false): HTMLElement {
  const { baseline } = learned;
  const before = measuresOf<number>(baseline, isJudged);
  const rows = measuresOf<number>(learned, isJudged).map(([name, after], at) => [
    name,
    ...changeCells(document, before[at][1], after),
  ]);
  if (baseline.dimensionality !== undefined && learned.dimensionality !== undefined) {
    const after = htmlIn(document)('b', {}, formatCount(learned.dimensionality));
    rows.push(['Dimensionality', formatCount(baseline.dimensionality), after, '']);
  }
  return table(document, 'scores', ['Measure', 'Baseline', 'Learned', 'Change'], rows);
}

/** For each measure, the paired interval of its change, and how many queries went each way. */
export function comparisonTable(document: Document, comparison: Comparison, isJudged = false): HTMLElement {
  const rows = measuresOf<PairedGain>(comparison, isJudged).map(([name, { interval, better, worse, equal }]) => [
    name,
    interval.map(signed).join(' to '),
    ...[better, worse, equal].map(formatCount),
  ]);
  return table(document, 'comparison', ['Measure', '95% interval of the change', 'Better', 'Worse', 'Equal'], rows);
}

/** The verdict of cross-validation, and its candidates from the best down. */
export function tuningTable(document: Document, tuning: Tuning): HTMLElement {
  const html = htmlIn(document);
  const measure = tuning.measure.toUpperCase();
  const rows = [...tuning.candidates]
    .sort((a, b) => b.weight - a.weight || b.folds - a.folds || b.score - a.score)
    .map(({ name, score, standardError, folds, weight }) => [
      weight > 0 ? html('b', {}, printable(name)) : printable(name),
      `${threePlaces(score)} ± ${threePlaces(standardError)}`,
      String(folds),
      weight > 0 && html('span', { class: 'better' }, `${Math.round(100 * weight)}%`),
    ]);
  const isRace = new Set(tuning.candidates.map(({ folds }) => folds)).size > 1;
  const verdict =
    `Over ${tuning.folds} folds the choice ${tuning.beatsBaseline ? 'beats' : 'does not beat'} the baseline's ${measure} ` +
    `of ${threePlaces(tuning.baseline)}: the change is ${signed(tuning.gain)} ± ${threePlaces(tuning.gainError)}, on ` +
    `queries that had no part in choosing.${isRace ? ' Weak candidates were dropped after fewer folds.' : ''}`;
  const candidates = table(document, 'tuning', ['Candidate', measure, 'Folds', 'Share'], rows);
  return html('div', {}, html('p', { class: 'note' }, verdict), candidates);
}

/** An adapter's moves, each with its part of the gain in `measure`. */
export function movesTable(document: Document, moves: readonly Contribution[], measure: string): HTMLElement {
  const html = htmlIn(document);
  const note = (text: string): HTMLElement => html('p', { class: 'note' }, text);
  if (moves.length === 0) return note('Nothing was shown to beat plain cosine.');
  const rows = moves.map(({ description, gain }) => [printable(description), signed(gain)]);
  return html(
    'div',
    {},
    table(document, 'moves', ['Move', 'Share'], rows),
    note(`Each move's share of the gain in ${measure}, as validated within the training queries.`),
  );
}

/** Where classes are uneven: each one's kNN accuracy, or the largest and the smallest ones', beside always guessing. */
export function classTable(
  document: Document,
  { byClass, balanced, majorityShare, baseline, knnK }: Evaluation,
): HTMLElement | undefined {
  if (!byClass || balanced === undefined || majorityShare === undefined || !isUneven(byClass)) return undefined;
  const html = htmlIn(document);
  const rows = classesToShow(byClass).map((at) => {
    const { label, queries, knn } = byClass[at];
    return [printable(label), formatCount(queries), ...changeCells(document, baseline.byClass?.[at].knn ?? 0, knn)];
  });
  const mean = ['Mean', '', ...changeCells(document, baseline.balanced ?? 0, balanced)];
  const note = `kNN accuracy at k = ${knnK}. Always answering the most common class has an accuracy of ${threePlaces(majorityShare)}.`;
  return html(
    'div',
    {},
    html('p', { class: 'note' }, note),
    table(document, 'classes', ['Class', 'Queries', 'Baseline', 'Learned', 'Change'], [...rows, mean]),
  );
}
