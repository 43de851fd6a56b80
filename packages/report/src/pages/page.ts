// What the reports on a metric and on an adapter share.
import type { EvaluateOptions } from '@mlrank/core';
import type { DetailedEvaluation } from '@mlrank/core/internal';
import { type Child, htmlIn } from '../elements.js';
import { plotPrecisionRecall } from '../plots/curves.js';
import type { Canvas } from '../plots/figure.js';
import { type QueryChanges, queryChangeTables } from '../query-changes.js';
import { SHARED_STYLE } from '../style.js';
import { comparisonTable, scoreTable } from '../tables.js';
import { printable } from '../text.js';
import { blankDocument } from './blank.js';

const STYLE = `${SHARED_STYLE}
main { max-width: 1080px; margin: 0 auto; padding: 32px 16px; }
header { margin-bottom: 20px; }
header h1 { margin-bottom: 8px; }
header p { margin-top: 2px; overflow-wrap: anywhere; color: var(--muted); }
figure svg { width: 100%; }
.plot { container-type: inline-size; }
.plot > .narrow { display: none; }
@container (max-width: 400px) { .plot > .narrow { display: block; } .plot > .broad { display: none; } }
@media print { body { background: white; } .card { break-inside: avoid; } }
`;

// A plot is drawn for both of these widths, so that its text need not shrink on a phone.
const WIDTHS = { broad: 474, narrow: 300 };

export interface Page {
  document: Document;
  plot(draw: (canvas: Canvas) => Element): HTMLElement;
  card(title: string, children: Child[], kind?: 'card' | 'card wide'): HTMLElement;
  note(text: string): HTMLElement;
}

export function openPage(): Page {
  const document = blankDocument();
  const html = htmlIn(document);
  return {
    document,
    plot: (draw) =>
      html(
        'div',
        { class: 'plot' },
        ...Object.entries(WIDTHS).map(([kind, width]) => html('div', { class: kind }, draw({ document, width }))),
      ),
    card: (title, children, kind = 'card') => html('section', { class: kind }, html('h2', {}, title), ...children),
    note: (text) => html('p', { class: 'note' }, text),
  };
}

/** A search is read from its top, so judgments go by NDCG at the largest k; labels go by the whole ranking. */
function changesOf(
  { perQuery, byK }: DetailedEvaluation,
  { corpus, queries, judgments }: EvaluateOptions,
): QueryChanges {
  const last = byK.length - 1;
  const [learned, baseline] = [perQuery.learned, perQuery.baseline].map(({ ndcg, map }) =>
    judgments ? ndcg[last] : map,
  );
  const { ids, texts: stated, labels } = queries ?? corpus;
  // A table's first column of text is often a category, which says less of a row than its label does.
  const isCategory = stated && labels && 2 * new Set(Array.from(stated)).size < stated.length;
  const texts = isCategory ? Array.from(labels, (label) => `Label: ${label}`) : stated;
  const measure = judgments ? `NDCG@${byK[last].k}` : 'average precision';
  return { measure, queries: perQuery.learned.queries, baseline, learned, ids, texts };
}

/** The scores, their curves, and the changes query by query. `about` says what was scored against what. */
export function scoreCards(
  page: Page,
  evaluation: DetailedEvaluation,
  options: EvaluateOptions,
  about: string,
): Record<'scores' | 'curves' | 'changes', HTMLElement> {
  const { document, card, note } = page;
  const isJudged = options.judgments !== undefined;
  const byQuery = [
    comparisonTable(document, evaluation.comparison, isJudged),
    queryChangeTables(document, changesOf(evaluation, options)),
  ];
  return {
    scores: card('Scores', [scoreTable(document, evaluation, isJudged), note(about)]),
    curves: card('Precision and recall', [page.plot((canvas) => plotPrecisionRecall(evaluation, canvas))]),
    changes: card('Query by query', byQuery, 'card wide'),
  };
}

export function closePage(
  { document }: Page,
  summary: readonly string[],
  warnings: readonly string[],
  cards: Child[],
): string {
  const html = htmlIn(document);
  const notices = [...new Set(warnings)].map((warning) => html('p', { class: 'warning' }, printable(warning, 1000)));
  const main = html(
    'main',
    {},
    html('header', {}, html('h1', {}, 'mlrank report'), ...summary.map((line) => html('p', {}, printable(line, 1000)))),
    html('div', { class: 'cards' }, ...notices, ...cards),
  );
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>mlrank report</title>
<link rel="icon" href="data:,">
<style>${STYLE}</style>
</head>
<body>${main.outerHTML}</body>
</html>
`;
}
