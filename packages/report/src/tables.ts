import type { Evaluation, Tuning } from '@mlrank/core';
import { type Child, htmlIn } from './elements.js';
import { formatCount, printable } from './text.js';

const threePlaces = (score: number): string => score.toFixed(3);

function signed(change: number): string {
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

export function scoreTable(document: Document, learned: Evaluation): HTMLElement {
  const html = htmlIn(document);
  const { baseline } = learned;
  const measures: [string, number, number][] = [
    ['MAP', baseline.map, learned.map],
    ['AUC', baseline.auc, learned.auc],
    ['MRR', baseline.mrr, learned.mrr],
    ...(
      [
        ['knn', 'kNN, k = '],
        ['precAtK', 'Prec@'],
        ['ndcg', 'NDCG@'],
      ] as const
    ).flatMap(([measure, name]) =>
      learned.byK.map((at, place): [string, number, number] => [
        name + at.k,
        baseline.byK[place][measure],
        at[measure],
      ]),
    ),
  ];
  const rows: Child[][] = measures.map(([name, before, after]) => {
    // The change is that of the figures as shown, so that each line adds up.
    const change = signed(Number(threePlaces(after)) - Number(threePlaces(before)));
    const direction = change.startsWith('+') ? 'better' : change.startsWith('−') ? 'worse' : 'same';
    return [name, threePlaces(before), html('b', {}, threePlaces(after)), html('span', { class: direction }, change)];
  });
  rows.push([
    'Dimensionality',
    formatCount(baseline.dimensionality),
    html('b', {}, formatCount(learned.dimensionality)),
    '',
  ]);
  return table(document, 'scores', ['Measure', 'Baseline', 'Learned', 'Change'], rows);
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
  const verdict =
    `Over ${tuning.folds} folds the choice ${tuning.beatsBaseline ? 'beats' : 'does not beat'} the baseline's ${measure} ` +
    `of ${threePlaces(tuning.baseline)}: the change is ${signed(tuning.gain)} ± ${threePlaces(tuning.gainError)}, on ` +
    'queries that had no part in choosing. Weak candidates were dropped after fewer folds.';
  const candidates = table(document, 'tuning', ['Candidate', measure, 'Folds', 'Share'], rows);
  return html('div', {}, html('p', { class: 'note' }, verdict), candidates);
}
