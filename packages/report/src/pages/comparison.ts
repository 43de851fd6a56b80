import type { Dataset, MetricModel } from '@mlrank/core';
import { checkBoolean, checkOptionNames, describeValue, InputError } from '@mlrank/validate';
import { SVG_NAMESPACE, svgIn } from '../elements.js';
import { FONT, INK, MUTED } from '../plots/figure.js';
import { plotHeatMap } from '../plots/heat-map.js';
import { plotLegend } from '../plots/legend.js';
import { plotProjection } from '../plots/scatter.js';
import { checkModel, project } from '../project.js';
import { formatCount, printable } from '../text.js';
import { blankDocument } from './blank.js';

export interface ComparisonOptions {
  /** From left to right. The model of the native metric comes from `euclidean`. */
  panels: readonly { title: string; model: MetricModel }[];
  data: Dataset;
  /** Draws each W below its scatter plot. Default false. */
  heatMaps?: boolean;
}

const WIDTH = 420;
const GAP = 24;

function checkPanels(panels: ComparisonOptions['panels']): void {
  if (!Array.isArray(panels) || panels.length === 0) {
    throw new InputError('panels must be a list of one or more { title, model }.');
  }
  panels.forEach((panel, at) => {
    checkOptionNames(`panels[${at}]`, panel, ['title', 'model']);
    checkModel(panel.model, `panels[${at}].model`);
    if (typeof panel.title === 'string') return;
    throw new InputError(`panels[${at}].title must be text, but it is ${describeValue(panel.title)}.`);
  });
}

/** A stand-alone SVG of the data's two principal directions under each metric, side by side. */
export function renderComparison(options: ComparisonOptions): string {
  checkOptionNames('renderComparison', options, ['panels', 'data', 'heatMaps']);
  const { panels, data } = options;
  checkPanels(panels);
  const heatMaps = checkBoolean('heatMaps', options.heatMaps ?? false);
  const canvas = { document: blankDocument(), width: WIDTH };
  const svg = svgIn(canvas.document);
  const width = GAP + panels.length * (WIDTH + GAP);
  const projections = panels.map(({ model }) => project(model, { corpus: data }));

  const parts: SVGElement[] = [];
  let top = GAP;
  function addRow(
    figures: SVGElement[],
    height = Math.max(...figures.map((f) => Number(f.getAttribute('height')))),
  ): void {
    figures.forEach((figure, column) => {
      // Plot's style sheet is for HTML pages, and would resize a nested plot.
      figure.querySelector('style')?.remove();
      parts.push(svg('g', { transform: `translate(${GAP + column * (WIDTH + GAP)},${top})` }, figure));
    });
    top += height + 8;
  }
  const heading = (text: string, size: number): SVGElement =>
    svg('text', { y: size, fill: INK, 'font-size': size, 'font-weight': 600 }, printable(text, 44));

  addRow(
    panels.map(({ title }) => heading(title, 15)),
    18,
  );
  addRow(projections.map((projection) => plotProjection(projection, canvas)));
  if (data.labels) addRow([plotLegend(projections[0], { ...canvas, width: width - 2 * GAP })]);
  const { points, rows } = projections[0];
  if (points.length < rows) {
    const note = `A random ${formatCount(points.length)} of ${formatCount(rows)} rows`;
    addRow([svg('text', { y: 11, fill: MUTED, 'font-size': 11 }, note)], 12);
  }
  if (heatMaps) {
    top += 8;
    addRow(
      panels.map(() => heading('W', 13)),
      14,
    );
    addRow(panels.map(({ model }) => plotHeatMap(model, canvas)));
  }
  const height = top + GAP - 8;
  const size = { width, height };
  const page = svg(
    'svg',
    { xmlns: SVG_NAMESPACE, ...size, viewBox: `0 0 ${width} ${height}`, 'font-family': FONT },
    svg('rect', { ...size, fill: 'white' }),
    ...parts,
  );
  return `${page.outerHTML}\n`;
}
