import type { Adapter } from '@mlrank/adapter';
import { isAdapter } from '@mlrank/adapter/internal';
import { type Dataset, type EvaluateOptions, euclidean, type MetricModel } from '@mlrank/core';
import { describeData, EVALUATE_OPTIONS } from '@mlrank/core/internal';
import { stackColumns, toMatrix } from '@mlrank/linalg';
import { checkOptionNames } from '@mlrank/validate';
import { type Child, htmlIn } from '../elements.js';
import { plotObjective } from '../plots/curves.js';
import { plotHeatMap } from '../plots/heat-map.js';
import { plotLegend } from '../plots/legend.js';
import { plotProjection } from '../plots/scatter.js';
import { describeWeights, plotWeights } from '../plots/weights.js';
import { checkModel, type Projection, project } from '../project.js';
import { evaluateSample } from '../sample-queries.js';
import { classTable, tuningTable } from '../tables.js';
import { formatCount, printable } from '../text.js';
import { renderAdapterReport } from './adapter-report.js';
import { settingsTable, trainingTable } from './facts.js';
import { closePage, openPage, type Page, scoreCards } from './page.js';

/** The data without a learned metric. Precomputed kernels have no features, so their values stand in. */
function projectNative({ settings }: MetricModel, { corpus, queries }: EvaluateOptions): Projection {
  const asRows = (set: Dataset): Dataset =>
    set.kernels ? { rows: stackColumns(set.kernels.map((kernel) => toMatrix(kernel))), labels: set.labels } : set;
  const data = { corpus: asRows(corpus), queries: queries && asRows(queries) };
  const scale = corpus.kernels ? 'none' : settings.scale;
  return project(euclidean(data.corpus, { scale, similarity: settings.similarity }), data);
}

function projections({ document, plot }: Page, model: MetricModel, options: EvaluateOptions): Child[] {
  const html = htmlIn(document);
  const { corpus, queries } = options;
  const learned = project(model, { corpus, queries });
  const figure = (title: string, projection: Projection): HTMLElement =>
    html(
      'figure',
      {},
      html('figcaption', {}, title),
      plot((canvas) => plotProjection(projection, canvas)),
    );
  const { points, rows } = learned;
  const note = [
    'The two principal directions under each metric.',
    queries && 'Queries are solid, and the corpus is pale.',
    points.length < rows && `A random ${formatCount(points.length)} of ${formatCount(rows)} rows are drawn.`,
  ];
  const native = figure(corpus.kernels ? 'Kernel values as given' : 'Native', projectNative(model, options));
  return [
    html('div', { class: 'pair' }, native, figure('Learned', learned)),
    plot((canvas) => plotLegend(learned, canvas)),
    html('p', { class: 'note' }, note.filter(Boolean).join(' ')),
  ];
}

function summaryOf({ settings, featureWeights, kernelShares }: MetricModel): string {
  const counted = (count: number, noun: string): string => `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
  const inputs =
    kernelShares.length > 0 ? counted(kernelShares.length, 'kernel') : counted(featureWeights.length, 'feature');
  if (settings.loss === 'none') return `The native metric on ${inputs}.`;
  const kind = settings.network ? 'network' : `${settings.diagonal ? 'diagonal' : 'full'} metric`;
  return `A ${kind} on ${inputs}, trained with the ${printable(settings.loss)} loss.`;
}

function renderMetricReport(model: MetricModel, options: EvaluateOptions): string {
  const evaluation = evaluateSample(model, options);
  const page = openPage();
  const { document, card, note, plot } = page;
  const about = `${evaluation.description} The baseline has no learned metric.`;
  const { scores, curves, changes } = scoreCards(page, evaluation, options, about);
  const { network } = model.settings;
  const classes = classTable(document, evaluation);
  const hasKernels = model.kernelShares.length > 0;
  // A trained network was only validated against the baseline. That short table takes the place of its W.
  const isValidation = network !== undefined && !model.tuning?.nonlinear;
  const tuning = model.tuning && tuningTable(document, model.tuning);
  const besideWeights = isValidation
    ? tuning && card('Validation', [tuning])
    : !hasKernels && !network && card('The metric W', [plot((canvas) => plotHeatMap(model, canvas))]);
  const treatments = model.encoding ? (model.trainedOn?.notes ?? []) : [];
  const weights = card(
    hasKernels ? 'Kernel shares' : 'Feature weights',
    [
      plot((canvas) => plotWeights(model, canvas)),
      ...[describeWeights(model), ...treatments].map((line) => note(printable(line, 1000))),
    ],
    besideWeights ? 'card' : 'card wide',
  );
  const cards = [
    scores,
    curves,
    classes && card('Class by class', [classes], 'card wide'),
    model.settings.loss !== 'none' && changes,
    card('Projections', projections(page, model, options), 'card wide'),
    weights,
    besideWeights,
    card('Convergence', [
      plot((canvas) => plotObjective(model.diagnostics, network !== undefined, canvas)),
      trainingTable(document, model),
    ]),
    card('Settings', [settingsTable(document, model)]),
    !isValidation && tuning && card('Tuning', [tuning], 'card wide'),
  ];
  return closePage(
    page,
    [summaryOf(model), ...describeData(evaluation.data, options)],
    [...model.warnings, ...evaluation.warnings],
    cards,
  );
}

/** One HTML file, with no script and nothing to fetch, that shows how a metric or an adapter ranks the data. */
export function renderReport(model: MetricModel | Adapter, options: EvaluateOptions): string {
  if (!isAdapter(model)) checkModel(model);
  checkOptionNames('renderReport', options, EVALUATE_OPTIONS);
  return isAdapter(model) ? renderAdapterReport(model, options) : renderMetricReport(model, options);
}
