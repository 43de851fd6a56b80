import { type Dataset, type EvaluateOptions, euclidean, type MetricModel } from '@mlrank/core';
import { type DetailedEvaluation, EVALUATE_OPTIONS } from '@mlrank/core/internal';
import { stackColumns, toMatrix } from '@mlrank/linalg';
import { checkOptionNames } from '@mlrank/validate';
import { type Child, htmlIn } from '../elements.js';
import { plotConvergence, plotPrecisionRecall } from '../plots/curves.js';
import type { Canvas } from '../plots/figure.js';
import { plotHeatMap } from '../plots/heat-map.js';
import { plotLegend } from '../plots/legend.js';
import { plotProjection } from '../plots/scatter.js';
import { plotWeights } from '../plots/weights.js';
import { checkModel, type Projection, project } from '../project.js';
import { type QueryChanges, queryChangeTables } from '../query-changes.js';
import { evaluateSample } from '../sample-queries.js';
import { SHARED_STYLE } from '../style.js';
import { comparisonTable, scoreTable, tuningTable } from '../tables.js';
import { formatCount, printable } from '../text.js';
import { blankDocument } from './blank.js';
import { settingsTable, trainingTable } from './facts.js';

const STYLE = `${SHARED_STYLE}
main { max-width: 1080px; margin: 0 auto; padding: 32px 16px; }
header { margin-bottom: 20px; }
header p { margin-top: 6px; color: var(--muted); }
figure svg { width: 100%; }
@media print { body { background: white; } .card { break-inside: avoid; } }
`;

/** The data without a learned metric. Precomputed kernels have no features, so their values stand in. */
function projectNative({ settings }: MetricModel, { corpus, queries }: EvaluateOptions): Projection {
  const asRows = (set: Dataset): Dataset =>
    set.kernels ? { rows: stackColumns(set.kernels.map((kernel) => toMatrix(kernel))), labels: set.labels } : set;
  const data = { corpus: asRows(corpus), queries: queries && asRows(queries) };
  const scale = corpus.kernels ? 'none' : settings.scale;
  return project(euclidean(data.corpus, { scale, similarity: settings.similarity }), data);
}

function projections(canvas: Canvas, model: MetricModel, options: EvaluateOptions): Child[] {
  const html = htmlIn(canvas.document);
  const { corpus, queries } = options;
  const learned = project(model, { corpus, queries });
  const figure = (title: string, projection: Projection): HTMLElement =>
    html('figure', {}, html('figcaption', {}, title), plotProjection(projection, canvas));
  const { points, rows } = learned;
  const note = [
    'The two principal directions under each metric.',
    queries && 'Queries are solid, and the corpus is pale.',
    points.length < rows && `A random ${formatCount(points.length)} of ${formatCount(rows)} rows are drawn.`,
  ];
  const native = figure(corpus.kernels ? 'Kernel values as given' : 'Native', projectNative(model, options));
  return [
    html('div', { class: 'pair' }, native, figure('Learned', learned)),
    plotLegend(learned, canvas),
    html('p', { class: 'note' }, note.filter(Boolean).join(' ')),
  ];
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
  const { ids, texts } = queries ?? corpus;
  const measure = judgments ? `NDCG@${byK[last].k}` : 'average precision';
  return { measure, queries: perQuery.learned.queries, baseline, learned, ids, texts };
}

function summaryOf({ settings, featureWeights, kernelShares }: MetricModel): string {
  const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
  const inputs =
    kernelShares.length > 0 ? counted(kernelShares.length, 'kernel') : counted(featureWeights.length, 'feature');
  if (settings.loss === 'none') return `The native metric on ${inputs}.`;
  return `A ${settings.diagonal ? 'diagonal' : 'full'} metric on ${inputs}, trained with the ${printable(settings.loss)} loss.`;
}

/** One HTML file, with no script and nothing to fetch, that shows how the model ranks the data. */
export function renderReport(model: MetricModel, options: EvaluateOptions): string {
  checkModel(model);
  checkOptionNames('renderReport', options, EVALUATE_OPTIONS);
  const evaluation = evaluateSample(model, options);
  const document = blankDocument();
  const canvas = { document, width: 474 };
  const html = htmlIn(document);
  const card = (title: string, children: Child[], kind = 'card'): HTMLElement =>
    html('section', { class: kind }, html('h2', {}, title), ...children);
  const note = (text: string): HTMLElement => html('p', { class: 'note' }, text);
  const warnings = new Set([...model.warnings, ...evaluation.warnings]);

  const isJudged = options.judgments !== undefined;
  const byQuery = [
    comparisonTable(document, evaluation.comparison, isJudged),
    queryChangeTables(document, changesOf(evaluation, options)),
  ];
  const weights =
    model.kernelShares.length > 0
      ? [
          card(
            'Kernel shares',
            [plotWeights(model, canvas), note('Of the variance of the embedded training rows.')],
            'card wide',
          ),
        ]
      : [
          card('Feature weights', [plotWeights(model, canvas), note('The diagonal of W, on scaled features.')]),
          card('The metric W', [plotHeatMap(model, canvas)]),
        ];
  const cards = html(
    'div',
    { class: 'cards' },
    ...[...warnings].map((warning) => html('p', { class: 'warning' }, printable(warning, 1000))),
    card('Scores', [
      scoreTable(document, evaluation, isJudged),
      note(`${evaluation.description} The baseline has no learned metric.`),
    ]),
    card('Precision and recall', [plotPrecisionRecall(evaluation, canvas)]),
    model.settings.loss !== 'none' && card('Query by query', byQuery, 'card wide'),
    card('Projections', projections(canvas, model, options), 'card wide'),
    ...weights,
    card('Convergence', [plotConvergence(model.diagnostics, canvas), trainingTable(document, model)]),
    card('Settings', [settingsTable(document, model)]),
    model.tuning && card('Tuning', [tuningTable(document, model.tuning)], 'card wide'),
  );
  const main = html(
    'main',
    {},
    html('header', {}, html('h1', {}, 'mlrank report'), html('p', {}, summaryOf(model))),
    cards,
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
