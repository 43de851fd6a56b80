import type { KernelSettings, MetricModel, Settings, Tuning } from '@mlrank/core';
import { baselineName, MEASURE_NAMES } from './scores.js';
import { brief, columns, counted, facts, paragraphs, percent, score, signed } from './text.js';

function describeKernel({ type, ...parameters }: KernelSettings): string {
  const shown = Object.entries(parameters).map(
    ([name, value]) => `${name} ${typeof value === 'number' ? brief(value) : value}`,
  );
  return shown.length > 0 ? `${type} (${shown.join(', ')})` : type;
}

function settingFacts(settings: Settings): Parameters<typeof facts>[0] {
  const { loss, C, k, regularizer, lambda, diagonal, dimensions, kernels, landmarks, shortlist, batchSize, epochs } =
    settings;
  return {
    Loss: loss,
    C,
    k,
    Regularizer: regularizer,
    Lambda: lambda,
    W: `${diagonal ? 'diagonal' : 'full'}${dimensions ? `, to at most ${counted(dimensions, 'dimension')}` : ''}`,
    Kernels: kernels.map(describeKernel).join(', '),
    Landmarks: landmarks,
    Shortlist: shortlist && `${shortlist[0]} relevant, ${shortlist[1]} irrelevant`,
    'Batch size': batchSize,
    Epochs: epochs,
    Scale: settings.scale,
    Similarity: settings.similarity,
    Temperature: settings.temperature,
    Solver: `${settings.solver}, epsilon ${settings.epsilon}, seed ${settings.seed}`,
  };
}

function tuningLines(tuning: Tuning, settings: Settings): string[] {
  const { candidates, folds, baseline, gain, gainError, beatsBaseline } = tuning;
  const measure = MEASURE_NAMES[tuning.measure];
  const plain = `the baseline (${baselineName(settings)}, ${score(baseline)})`;
  const table = columns([
    ['Candidate', measure, 'Std. error', 'Folds', 'Chosen'],
    ...candidates.map((each) => [
      each.name,
      score(each.score),
      score(each.standardError),
      each.folds,
      each.weight > 0 ? percent(each.weight) : '',
    ]),
  ]);
  const verdict = beatsBaseline
    ? Math.abs(gain) < 2 * gainError && 'That is within two standard errors of no gain, so it may be chance.'
    : 'Nothing was shown to beat the baseline on this data.';
  return paragraphs(table, [
    `Validated gain in ${measure} over ${plain}: ${signed(gain)} ± ${score(gainError)} (standard error; ${folds} folds in all).`,
    ...(verdict ? [verdict] : []),
    ...(candidates.filter(({ weight }) => weight > 0).length > 1
      ? ['The model is an average of the chosen metrics. The settings below are those of the best of them.']
      : []),
  ]);
}

/** What tune found, the settings, and how training ended. */
export function metricLines({ settings, diagnostics, tuning, dimensionality }: MetricModel): string[] {
  const { status, passes, seconds, objective, estimated, xi, lowerBound, queries, skipped } = diagnostics;
  return paragraphs(
    tuning && tuningLines(tuning, settings),
    facts({
      ...settingFacts(settings),
      Queries: `${queries}${skipped > 0 ? `, and ${skipped} skipped` : ''}`,
      Status: `${status} after ${counted(passes, 'pass', 'passes')}`,
      Time: seconds !== undefined && `${seconds.toFixed(2)} s`,
      Objective: `${brief(objective)}${estimated ? ', estimated on a sample' : ''}`,
      'Lower bound':
        lowerBound !== null &&
        `${brief(lowerBound)}${settings.solver === 'factored' ? ', often loose with this solver' : ''}`,
      'Slack ξ': xi,
      Dimensionality: dimensionality,
    }),
  );
}

/** The same for --json. */
export function metricFields({ settings, diagnostics, tuning, dimensionality }: MetricModel): object {
  return { ...diagnostics, dimensionality, settings, tuning };
}

/** The weight of each feature, largest first, or each kernel's share. */
export function weightLines({ featureWeights, featureNames, kernelShares, settings }: MetricModel): string[] {
  if (kernelShares.length > 0) {
    const rows = kernelShares.map(({ share }, at) => [
      `${at + 1}. ${describeKernel(settings.kernels[at])}`,
      percent(share),
    ]);
    return columns([['Kernel', 'Share'], ...rows]);
  }
  const total = featureWeights.reduce((sum, weight) => sum + weight, 0);
  const rows = featureWeights
    .map((weight, at) => ({ name: featureNames?.[at] ?? String(at + 1), weight }))
    .sort((a, b) => b.weight - a.weight)
    .map(({ name, weight }) => [name, weight, weight > 0 ? percent(weight / total) : 'dropped']);
  const remaining = featureWeights.filter((weight) => weight > 0).length;
  return paragraphs(columns([['Feature', 'Weight', 'Share'], ...rows]), [
    `${remaining} of ${counted(rows.length, 'feature')} remain. A weight is the feature's entry on the diagonal of W.`,
  ]);
}
