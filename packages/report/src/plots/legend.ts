import * as Plot from '@observablehq/plot';
import type { Projection } from '../project.js';
import { printable, textWidth } from '../text.js';
import { draw, INK, type PlotOptions, readCanvas } from './figure.js';
import { groupsOf } from './groups.js';

const LINE_HEIGHT = 20;

/** The key to the colours and shapes of `plotProjection`, wrapped to the width. */
export function plotLegend(projection: Projection, options: PlotOptions = {}): SVGSVGElement {
  const canvas = readCanvas('plotLegend', options);
  let [left, y] = [0, LINE_HEIGHT / 2];
  const entries = groupsOf(projection).groups.map((group) => {
    const name = printable(group.name, 26);
    const width = textWidth(name) + 34;
    if (left > 0 && left + width > canvas.width) [left, y] = [0, y + LINE_HEIGHT];
    left += width;
    return { ...group, name, x: left - width + 8, y };
  });
  return draw(canvas, 'Legend', {
    height: y + LINE_HEIGHT / 2,
    margin: 0,
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    marks: [
      Plot.dot(entries, { x: 'x', y: 'y', fill: 'color', symbol: 'symbol', r: 4.5 }),
      Plot.text(entries, { x: 'x', y: 'y', text: 'name', dx: 11, textAnchor: 'start', fill: INK }),
    ],
  });
}
