import type { Diagnostics, Evaluation } from '@mlrank/core';
import * as Plot from '@observablehq/plot';
import { formatNumber } from '../text.js';
import { BLUE, type Canvas, draw, drawNote, MUTED, type PlotOptions, readCanvas } from './figure.js';

const MARGINS = { marginTop: 28, marginRight: 14, marginBottom: 36, marginLeft: 44 };
const AXIS = { tickSize: 0, tickPadding: 7, labelArrow: 'none' } as const;

const heightOf = ({ width }: Canvas): number => Math.round(Math.min(310, Math.max(228, 0.62 * width)));

/** Interpolated precision against recall, with and without the learned metric. */
export function plotPrecisionRecall(evaluation: Evaluation, options: PlotOptions = {}): SVGSVGElement {
  const canvas = readCanvas('plotPrecisionRecall', options);
  const [learned, baseline] = [evaluation, evaluation.baseline].map(({ precisionByRecall }) =>
    precisionByRecall.map((precision, step): [number, number] => [step / (precisionByRecall.length - 1), precision]),
  );
  const key = { frameAnchor: 'top-right', lineAnchor: 'bottom', dy: -14, fontWeight: 600 } as const;
  return draw(canvas, 'Precision against recall, for the learned metric and the baseline', {
    ...MARGINS,
    height: heightOf(canvas),
    x: { ...AXIS, label: 'Recall', domain: [0, 1], ticks: 5 },
    y: { ...AXIS, label: 'Precision', domain: [0, 1], ticks: 5, grid: true },
    marks: [
      Plot.areaY(learned, { x: '0', y1: '1', y2: (_, step) => baseline[step][1], fill: BLUE, fillOpacity: 0.08 }),
      Plot.line(baseline, { stroke: MUTED, strokeWidth: 1.75, strokeDasharray: '4 4' }),
      Plot.line(learned, { stroke: BLUE, strokeWidth: 2.5 }),
      Plot.text(['- - Baseline'], { ...key, dx: -84 }),
      Plot.text(['— Learned'], { ...key, fill: BLUE }),
    ],
  });
}

/** The objective at each pass, above its lower bound if one is proved. It takes a model's `diagnostics`. */
export function plotConvergence(
  { objectives, lowerBound }: Pick<Diagnostics, 'objectives' | 'lowerBound'>,
  options: PlotOptions = {},
): SVGSVGElement {
  return plotObjective({ objectives, lowerBound }, false, options);
}

/** `plotConvergence`, also for a network, whose objective is recorded once in each round of steps. */
export function plotObjective(
  { objectives, lowerBound }: Pick<Diagnostics, 'objectives' | 'lowerBound'>,
  isNetwork: boolean,
  options: PlotOptions,
): SVGSVGElement {
  const unit = isNetwork ? 'Round' : 'Pass';
  const canvas = readCanvas('plotConvergence', options);
  const passes = objectives.map((value, at): [number, number] => [at + 1, value]).filter(([, F]) => Number.isFinite(F));
  if (passes.length === 0) return drawNote(canvas, heightOf(canvas), 'No training passes');
  const low = passes.reduce((least, [, F]) => Math.min(least, F), Infinity);
  const high = passes.reduce((most, [, F]) => Math.max(most, F), 0);
  const isLogarithmic = low > 0 && high > 20 * low;
  // A bound far below the curve would flatten it.
  const bounds = lowerBound !== null && lowerBound > low / 4 ? [lowerBound] : [];
  const last = Math.max(2, objectives.length);
  return draw(canvas, `The objective at each ${unit.toLowerCase()}`, {
    ...MARGINS,
    height: heightOf(canvas),
    x: { ...AXIS, label: unit, domain: [1, last], ticks: Math.min(5, last - 1), tickFormat: ',d' },
    y: {
      ...AXIS,
      ...(isLogarithmic
        ? { type: 'log', label: 'Objective, log scale', tickFormat: '~g' }
        : { label: 'Objective', nice: true, tickFormat: (F: number) => formatNumber(F) }),
      ticks: 4,
      insetBottom: 18,
      grid: true,
    },
    marks: [
      Plot.ruleY(bounds, { strokeDasharray: '4 4' }),
      Plot.text(bounds, { y: (F) => F, text: () => 'lower bound', frameAnchor: 'left', dx: 4, dy: 9 }),
      Plot.line(passes, { stroke: BLUE, strokeWidth: 2 }),
      Plot.dot(passes.length === 1 ? passes : [], { fill: BLUE, r: 3.5 }),
    ],
  });
}
