import { checkInteger } from '@mlrank/validate';
import * as Plot from '@observablehq/plot';
import type { ProjectedPoint, Projection } from '../project.js';
import { formatShare } from '../text.js';
import { draw, drawNote, INK, PANEL, type PlotOptions, readCanvas } from './figure.js';
import { groupsOf } from './groups.js';

export interface ProjectionOptions extends PlotOptions {
  /** A point to ring, as an index into `points`. */
  selected?: number;
  /** Points to join to the selected one. */
  neighbors?: readonly number[];
  /** Called with the index of the point nearest to a click. */
  onSelect?: (point: number) => void;
}

const CAPTION_HEIGHT = 22;
const PADDING = 16;
// With less of the variance than this along y, the points would lie on top of one another.
const FLAT = 1e-4;
// A class is rare if the largest has this many times its points.
const RARE = 3;
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** The points in pixels. Both axes have one scale, so that distances on the page are those of the projection. */
function placePoints(points: ProjectedPoint[], width: number, height: number, isFlat: boolean): ProjectedPoint[] {
  const [across, up] = (['x', 'y'] as const).map((axis) => {
    const values = points.map((point) => point[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    return { middle: (low + high) / 2, span: high - low };
  });
  const zoom = Math.min((width - 2 * PADDING) / across.span, (height - 2 * PADDING) / up.span);
  const round = (pixels: number): number => Math.round(10 * pixels) / 10;
  return points.map((point, at) => ({
    ...point,
    x: round(width / 2 + zoom * (point.x - across.middle)),
    y: round(height / 2 - (isFlat ? (((at * GOLDEN) % 1) - 0.5) * 0.4 * height : zoom * (point.y - up.middle))),
  }));
}

/** A scatter plot, coloured and shaped by label. Where there are queries, the corpus is paler. */
export function plotProjection(projection: Projection, options: ProjectionOptions = {}): SVGSVGElement {
  const canvas = readCanvas('plotProjection', options, ['selected', 'neighbors', 'onSelect']);
  const { shares } = projection;
  const height = Math.round(0.8 * canvas.width);
  if (shares[0] === 0) return drawNote(canvas, height + CAPTION_HEIGHT, 'Every distance is 0: the rows are one point.');

  const isFlat = shares[1] < FLAT;
  const { groupOf } = groupsOf(projection);
  const points = placePoints(projection.points, canvas.width, height, isFlat).map((point) => ({
    ...point,
    ...groupOf(point),
  }));
  const pointAt = (name: string, index: number): (typeof points)[number] =>
    points[checkInteger(name, index, { min: 0, below: points.length })];
  const selected = options.selected === undefined ? [] : [pointAt('selected', options.selected)];
  const neighbors = options.neighbors?.map((index) => pointAt('Each of neighbors', index)) ?? [];
  const links = selected.flatMap(({ x, y }) => neighbors.map((to) => ({ x, y, toX: to.x, toY: to.y })));
  const sizes = new Map<string, number>();
  for (const { name } of points) sizes.set(name, (sizes.get(name) ?? 0) + 1);
  // Rare classes are drawn last, over even the queries of the common ones.
  const isRare = ({ name }: { name: string }): boolean => RARE * (sizes.get(name) ?? 0) <= Math.max(...sizes.values());
  const layers = [false, true].flatMap((rare) =>
    [false, true].map((asked) => points.filter((point) => point.isQuery === asked && isRare(point) === rare)),
  );
  const hasQueries = points.some(({ isQuery }) => isQuery);

  const r = Math.min(4.2, Math.max(2, canvas.width / (5 * Math.sqrt(points.length))));
  const dot = { x: 'x', y: 'y', fill: 'color', symbol: 'symbol', r };
  const caption = isFlat
    ? 'One direction, spread out vertically'
    : `Variance: ${formatShare(shares[0])} across, ${formatShare(shares[1])} up`;
  const svg = draw(canvas, `Scatter plot of ${points.length} rows`, {
    height: height + CAPTION_HEIGHT,
    margin: 0,
    marginBottom: CAPTION_HEIGHT,
    x: { type: 'identity', axis: null },
    y: { type: 'identity', axis: null },
    marks: [
      Plot.frame({ fill: PANEL, rx: 8 }),
      ...layers
        .filter(({ length }) => length > 0)
        .map((layer) =>
          Plot.dot(
            layer,
            layer[0].isQuery
              ? { ...dot, r: 1.15 * r, stroke: 'white', strokeWidth: r / 5 }
              : { ...dot, fillOpacity: hasQueries ? 0.45 : 0.8 },
          ),
        ),
      Plot.link(links, { x1: 'x', y1: 'y', x2: 'toX', y2: 'toY', stroke: INK, strokeWidth: 1 }),
      Plot.dot([...neighbors, ...selected], { ...dot, r: r + 1, stroke: INK, strokeWidth: 1 }),
      Plot.dot(selected, { x: 'x', y: 'y', r: r + 8, stroke: INK, strokeWidth: 2 }),
      Plot.text([caption], { frameAnchor: 'bottom-left', lineAnchor: 'top', dx: 2, dy: 7 }),
    ],
  });
  const { onSelect } = options;
  if (onSelect) {
    svg.addEventListener('click', ({ clientX, clientY }) => {
      const click = new DOMPoint(clientX, clientY).matrixTransform(svg.getScreenCTM()?.inverse());
      const distances = points.map(({ x, y }) => Math.hypot(x - click.x, y - click.y));
      onSelect(distances.indexOf(Math.min(...distances)));
    });
  }
  return svg;
}
