import type { Settings } from '@mlrank/core/model';
import { plotConvergence, plotHeatMap, plotPrecisionRecall, plotWeights } from '@mlrank/report';
import { classTable, describeData, formatNumber, scoreTable, tuningTable } from '@mlrank/report/internal';
import { byId, fill, html } from './dom.js';
import type { State } from './state.js';

function describe({ loss, C, lambda, kernels, landmarks, shortlist }: Settings): string {
  const parts = [
    `${loss.toUpperCase()} loss`,
    `C = ${formatNumber(C)}`,
    lambda !== null && `λ = ${formatNumber(lambda)}`,
    kernels.map(({ type }) => type).join(' + '),
    landmarks !== null && `${landmarks} landmarks`,
    shortlist && 'shortlists',
  ];
  return parts.filter(Boolean).join(', ');
}

const note = (text: string): HTMLElement => html('p', { class: 'note' }, text);

/** The objective of the run in progress, or else of the model. */
export function showObjective({ running, result }: State): void {
  const curve = running ? { objectives: running, lowerBound: null } : result?.model.diagnostics;
  fill('objective', (size) =>
    curve?.objectives.length
      ? [
          plotConvergence(curve, size),
          note('The size of W, plus C times a bound on the ranking loss of the training rows.'),
        ]
      : undefined,
  );
}

export function showResults(state: State): void {
  const { model, outcome } = state.result ?? {};
  const evaluation = outcome?.evaluation;
  const headline = (map?: number): string => (map === undefined ? '' : `MAP ${map.toFixed(3)}`);
  fill('read', () =>
    evaluation && model?.trainedOn
      ? describeData({ ...model.trainedOn, queries: evaluation.data.queries }).map(note)
      : undefined,
  );
  fill('warnings', () => outcome?.warnings.map((warning) => html('p', { class: 'warning' }, warning)));
  fill('native-score', headline(evaluation?.baseline.map));
  fill('learned-score', headline(evaluation?.map));
  fill('learned-settings', model && describe(model.settings));
  fill(
    'scores',
    () =>
      evaluation && [
        scoreTable(document, evaluation),
        note(evaluation.description),
        ...[classTable(document, evaluation) ?? []].flat(),
      ],
  );
  fill('heat-map', (size) => model && plotHeatMap(model, size));
  fill('curves', (size) => evaluation && plotPrecisionRecall(evaluation, size));
  fill('weights-title', model?.kernelShares.length ? 'Kernel shares' : 'Feature weights');
  fill('weights', (size) => model && plotWeights(model, size));
  byId('tuning-card').hidden = !model?.tuning;
  fill('tuning', () => (model?.tuning ? tuningTable(document, model.tuning) : undefined));
  byId<HTMLButtonElement>('download').disabled = !model;
  showObjective(state);
}
