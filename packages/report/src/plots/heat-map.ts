import type { MetricModel } from '@mlrank/core';
import * as Plot from '@observablehq/plot';
import { svgIn } from '../elements.js';
import { checkModel } from '../project.js';
import { formatCount, formatNumber, textWidth } from '../text.js';
import { draw, drawNote, INK, type PlotOptions, RULE, readCanvas } from './figure.js';
import { byWeight, nameOfRow } from './weights.js';

const MOST_ROWS = 128;
const LEVELS = 24;
const LINE_HEIGHT = 11;
const TOP = 6;
const KEY_HEIGHT = 44;

/** Shades from −1 to 1. An entry's shade goes with its square root, so that small weights show. */
const shadeOf = Plot.scale({
  color: {
    type: 'linear',
    domain: [-1, -0.55, 0, 0.55, 1],
    range: ['#8f3400', '#f0a05c', '#ffffff', '#5aa7d6', '#073f6e'],
  },
}).apply;

/** The heaviest rows and columns of W, in their own order. A diagonal W is never spelt out whole. */
function heaviestPart(model: MetricModel): { rows: number[]; entries: number[][]; total: number } {
  const isPlainDiagonal = model.settings.diagonal && model.kernelShares.length === 0 && !model.encoding;
  const W = isPlainDiagonal ? undefined : model.W;
  const diagonal = W?.map((row, i) => row[i]) ?? model.featureWeights;
  const rows = byWeight(diagonal)
    .slice(0, MOST_ROWS)
    .sort((a, b) => a - b);
  const entries = rows.map((i) => rows.map((j) => W?.[i][j] ?? (i === j ? diagonal[i] : 0)));
  return { rows, entries, total: diagonal.length };
}

/** One path for each shade, which is a tenth of the size of one rectangle for each entry. */
function cellPaths(entries: number[][], largest: number): Map<number, string> {
  const paths = new Map<number, string>();
  entries.forEach((row, i) => {
    row.forEach((entry, j) => {
      const level = Math.sign(entry) * Math.round(LEVELS * Math.sqrt(Math.abs(entry) / largest));
      if (level !== 0) paths.set(level, `${paths.get(level) ?? ''}M${j} ${i}h1v1h-1z`);
    });
  });
  return paths;
}

/** As many rows as have room for a name, heaviest first. */
function namedPlaces(diagonal: number[], cell: number): number[] {
  const places: number[] = [];
  for (const place of byWeight(diagonal)) {
    if (places.every((other) => Math.abs(other - place) * cell >= LINE_HEIGHT)) places.push(place);
  }
  return places;
}

/** W with its feature names: blue where it is positive, and orange where it is negative. */
export function plotHeatMap(model: MetricModel, options: PlotOptions = {}): SVGSVGElement {
  checkModel(model);
  const canvas = readCanvas('plotHeatMap', options);
  if (model.settings.network) return drawNote(canvas, 0.8 * canvas.width, 'A network has no matrix W.');
  const { rows, entries, total } = heaviestPart(model);
  const diagonal = entries.map((row, i) => row[i]);
  // No entry of a positive semidefinite matrix is larger than the largest on its diagonal.
  const largest = Math.max(...diagonal);
  if (largest === 0) return drawNote(canvas, 0.8 * canvas.width, 'W = 0');

  const names = rows.map((row) => nameOfRow(model, model.encoding?.features ?? model.featureNames, row, canvas.width));
  const marginFor = (shown: string[]): number =>
    Math.round(Math.min(canvas.width / 2, Math.max(canvas.width / 4, ...shown.map((name) => textWidth(name) + 10))));
  // Names that have room beside the widest margin still have it once the margin has shrunk to fit them.
  const places = namedPlaces(diagonal, (canvas.width - marginFor(names) - 2) / rows.length);
  const left = marginFor(places.map((place) => names[place]));
  const side = canvas.width - left - 2;
  const cell = side / rows.length;
  const bottom = TOP + side;
  const labels = places.map((place) => ({ name: names[place], y: TOP + (place + 0.5) * cell }));
  const svg = svgIn(canvas.document);
  const cells = svg(
    'g',
    { transform: `translate(${left},${TOP}) scale(${cell})`, 'shape-rendering': 'crispEdges', 'aria-label': 'cells' },
    ...[...cellPaths(entries, largest)].map(([level, d]) => svg('path', { d, fill: shadeOf(level / LEVELS) })),
  );

  const keyWidth = Math.min(side / 2, 144);
  const step = keyWidth / (2 * LEVELS + 1);
  const key = Array.from({ length: 2 * LEVELS + 1 }, (_, at) => ({ x: left + at * step, share: at / LEVELS - 1 }));
  const caption =
    rows.length < total
      ? `The heaviest ${rows.length} of ${formatCount(total)} rows; square-root scale`
      : 'Columns as rows; square-root scale';
  const limit = formatNumber(largest, 2);
  const keyText = { y: bottom + 15, lineAnchor: 'middle' } as const;
  return draw(canvas, 'Heat map of W', {
    height: bottom + KEY_HEIGHT,
    marginLeft: left,
    marginRight: 2,
    marginTop: TOP,
    marginBottom: KEY_HEIGHT,
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    marks: [
      () => cells,
      Plot.frame({ stroke: RULE }),
      Plot.text(labels, { x: left - 6, y: 'y', text: 'name', textAnchor: 'end', fill: INK }),
      Plot.rect(key, {
        x1: 'x',
        x2: ({ x }) => x + step + 0.5,
        y1: bottom + 11,
        y2: bottom + 19,
        fill: ({ share }) => shadeOf(share),
      }),
      Plot.text([`−${limit}`], { ...keyText, x: left - 6, textAnchor: 'end' }),
      Plot.text([limit], { ...keyText, x: left + keyWidth + 6, textAnchor: 'start' }),
      Plot.text([caption], { x: canvas.width - 2, y: bottom + 35, textAnchor: 'end' }),
    ],
  });
}
