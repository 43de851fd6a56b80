import type { Settings } from '@mlrank/core/model';
import { plotHeatMap, plotPrecisionRecall, plotWeights } from '@mlrank/report';
import {
  classTable,
  describeData,
  describeWeights,
  formatNumber,
  plotObjective,
  scoreTable,
  tuningTable,
} from '@mlrank/report/internal';
import { byId, fill, note, showWarnings } from '../../shared/dom.js';
import type { State } from './state.js';

function describe({ loss, C, lambda, kernels, landmarks, shortlist, network }: Settings): string {
  if (network) return `${network.share < 1 ? 'A matrix and a network' : 'A network'}, ${loss.toUpperCase()} loss`;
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

/** The objective of the run in progress, or else of the model. */
export function showObjective({ running, result }: State): void {
  const curve = running ? { objectives: running.objectives, lowerBound: null } : result?.model.diagnostics;
  const isNetwork = running ? running.isNetwork : result?.model.settings.network !== undefined;
  const meaning = isNetwork
    ? 'A bound on the ranking loss of the training rows, after each round of steps.'
    : 'The size of W, plus C times a bound on the ranking loss of the training rows.';
  fill('objective', (size) =>
    curve?.objectives.length ? [plotObjective(curve, isNetwork, size), note(meaning)] : undefined,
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
  showWarnings(outcome?.warnings);
  const isNetwork = model?.settings.network !== undefined;
  // Cards that come and go change the widths of the others, so they go first.
  byId('matrix-card').hidden = isNetwork;
  const classes = evaluation && classTable(document, evaluation);
  byId('classes-card').hidden = !classes;
  fill('classes', () => classes);
  fill('native-score', headline(evaluation?.baseline.map));
  fill('learned-score', headline(evaluation?.map));
  fill('learned-settings', model && describe(model.settings));
  const showsRecall = model?.settings.loss === 'recall@k';
  fill('scores', () => evaluation && [scoreTable(document, evaluation, showsRecall), note(evaluation.description)]);
  fill('heat-map', (size) => (model && !isNetwork ? plotHeatMap(model, size) : undefined));
  fill('curves', (size) => evaluation && plotPrecisionRecall(evaluation, size));
  fill('weights-title', model?.kernelShares.length ? 'Kernel shares' : 'Feature weights');
  fill('weights', (size) => model && [plotWeights(model, size), note(describeWeights(model))]);
  byId('tuning-card').hidden = !model?.tuning;
  fill('tuning-title', state.result?.isTuned ? 'Tuning' : 'Validation');
  fill('tuning', () => (model?.tuning ? tuningTable(document, model.tuning) : undefined));
  byId<HTMLButtonElement>('download').disabled = !model;
  showObjective(state);
}
