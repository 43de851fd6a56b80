import type { MetricModel } from '@mlrank/core';
import * as Plot from '@observablehq/plot';
import { checkModel } from '../project.js';
import { formatCount, formatNumber, formatShare, printable, textWidth } from '../text.js';
import { BLUE, draw, INK, type PlotOptions, readCanvas } from './figure.js';

const MOST_BARS = 14;
const BAR_HEIGHT = 21;

/** The indices of the weights, heaviest first. */
export function byWeight(weights: readonly number[]): number[] {
  return [...weights.keys()].sort((a, b) => weights[b] - weights[a]);
}

/** One of `names`, which are those of W's rows or of the columns, short enough for the margin of a plot. */
export function nameOfRow(
  { kernelShares }: MetricModel,
  names: readonly string[] | null,
  row: number,
  width: number,
): string {
  const name = kernelShares.length > 0 ? `basis ${row + 1}` : (names?.[row] ?? `feature ${row + 1}`);
  return printable(name, Math.floor(width / 20));
}

/** What the bars of `plotWeights` measure. */
export function describeWeights({ kernelShares, settings }: MetricModel): string {
  if (kernelShares.length > 0) return 'Of the variance of the embedded training rows.';
  return settings.network
    ? 'How strongly each drives the network, which has no matrix W.'
    : 'The diagonal of W, on scaled features.';
}

/** Bars for the heaviest features on the diagonal of W, or for each kernel's share. */
export function plotWeights(model: MetricModel, options: PlotOptions = {}): SVGSVGElement {
  checkModel(model);
  const canvas = readCanvas('plotWeights', options);
  const { featureWeights, kernelShares } = model;
  const hasKernels = kernelShares.length > 0;
  const weights = hasKernels ? kernelShares.map(({ share }) => share) : featureWeights;
  const bars = byWeight(weights)
    .slice(0, MOST_BARS)
    .map((index, place) => ({
      place,
      weight: weights[index],
      name: hasKernels
        ? printable(`${index + 1}. ${kernelShares[index].kernel}`, 18)
        : nameOfRow(model, model.featureNames, index, canvas.width),
      value: hasKernels ? formatShare(weights[index]) : formatNumber(weights[index], 3),
    }));
  const zeros = weights.filter((weight) => weight === 0).length;
  const caption = [
    bars.length < weights.length && `The heaviest ${bars.length} of ${formatCount(weights.length)}.`,
    zeros > 0 && `Weight 0: ${formatCount(zeros)} of ${formatCount(weights.length)}.`,
  ].filter(Boolean);
  const marginLeft = Math.max(...bars.map(({ name }) => textWidth(name))) + 10;
  const marginBottom = caption.length > 0 ? 24 : 0;
  const label = { y: 'place', fill: INK };
  return draw(canvas, hasKernels ? 'Share of each kernel' : 'Weight of each feature', {
    height: bars.length * BAR_HEIGHT + marginBottom,
    marginTop: 0,
    marginRight: 58,
    marginLeft,
    marginBottom,
    x: { domain: [0, bars[0].weight || 1], axis: null },
    y: { type: 'band', axis: null, padding: 0.3 },
    marks: [
      Plot.barX(bars, { x: 'weight', y: 'place', fill: BLUE, rx: 2 }),
      Plot.text(bars, { ...label, x: 0, text: 'name', textAnchor: 'end', dx: -8 }),
      Plot.text(bars, { y: 'place', x: 'weight', text: 'value', textAnchor: 'start', dx: 6 }),
      Plot.text([caption.join(' ')], { frameAnchor: 'bottom-left', lineAnchor: 'top', dx: 2 - marginLeft, dy: 9 }),
    ],
  });
}
