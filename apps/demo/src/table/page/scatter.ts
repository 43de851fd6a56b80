import { type Projection, plotLegend, plotProjection } from '@mlrank/report';
import { formatCount, groupsOf } from '@mlrank/report/internal';
import { byId, fill, html } from '../../shared/dom.js';
import type { Example, Neighborhood, Side } from '../messages.js';
import type { State } from './state.js';

const SIDES = ['native', 'learned'] as const;
const KEYS = new Map<string, [axis: 'x' | 'y', steps: number]>([
  ['ArrowRight', ['x', 1]],
  ['ArrowLeft', ['x', -1]],
  ['ArrowUp', ['y', 1]],
  ['ArrowDown', ['y', -1]],
  ['PageUp', ['x', 25]],
  ['PageDown', ['x', -25]],
  ['Home', ['x', -Infinity]],
  ['End', ['x', Infinity]],
]);

function projectionOf({ native, result }: State, side: Side): Projection | undefined {
  return side === 'native' ? native : result?.outcome.projections.learned;
}

function thumbnail({ pixels }: Example): HTMLElement | undefined {
  if (!pixels) return undefined;
  const canvas = html('canvas', { width: 8, height: 8, 'aria-hidden': 'true' }) as HTMLCanvasElement;
  const colors = new Uint8ClampedArray(pixels.flatMap((ink) => [23, 33, 46, 16 * ink]));
  canvas.getContext('2d')?.putImageData(new ImageData(colors, 8), 0, 0);
  return canvas;
}

function neighborList(neighborhood: Neighborhood, side: Side, projection: Projection): Node[] {
  const { chosen, [side]: neighbors } = neighborhood;
  const { groupOf } = groupsOf(projection);
  const items = neighbors.map((neighbor) => {
    const { label, name } = neighbor;
    const isHit = label === chosen.label;
    const mark = html('span', { role: 'img', 'aria-label': isHit ? 'same label' : 'other label' }, isHit ? '✓' : '✗');
    return html(
      'li',
      {
        class: isHit ? 'hit' : 'miss',
        style: `--group: ${groupOf({ label, isQuery: false }).color}`,
        title: `${label}, ${name}`,
      },
      thumbnail(neighbor),
      html('span', {}, mark, ` ${label}`),
      html('small', {}, name),
    );
  });
  const hits = neighbors.filter(({ label }) => label === chosen.label).length;
  const count = html('b', {}, `${hits} of ${neighbors.length}`);
  const summary = html(
    'p',
    {},
    thumbnail(chosen),
    count,
    ` nearest to ${chosen.name} share its label, `,
    html('b', {}, chosen.label),
  );
  return [summary, html('ol', {}, ...items)];
}

/** Both scatter plots, with the chosen point's neighbours. */
export function showScatter(state: State, onSelect: (point: number) => void): void {
  const { native, neighborhood } = state;
  for (const side of SIDES) {
    const projection = projectionOf(state, side);
    const selected = neighborhood?.chosen.point;
    const neighbors = neighborhood?.[side].map(({ point }) => point).filter((point) => point >= 0);
    fill(
      `${side}-plot`,
      (size) => projection && plotProjection(projection, { ...size, selected, neighbors, onSelect }),
    );
    fill(`${side}-neighbors`, () => projection && neighborhood && neighborList(neighborhood, side, projection));
    const plot = byId(`${side}-plot`);
    plot.ariaValueMax = String(projection?.points.length ?? 0);
    plot.ariaValueNow = String(selected ?? 0);
    plot.ariaValueText = byId(`${side}-neighbors`).firstChild?.textContent ?? 'No point';
  }
  fill('legend', (size) => native && plotLegend(native, size));
  const isSampled = native && native.points.length < native.rows;
  fill(
    'sampling',
    isSampled ? `${formatCount(native.points.length)} of ${formatCount(native.rows)} rows are drawn.` : '',
  );
}

/** Keys step through the points in their order along an axis, so that every point can be reached. */
export function watchKeys(currentState: () => State, onSelect: (point: number) => void): void {
  for (const side of SIDES) {
    byId(`${side}-plot`).addEventListener('keydown', (event) => {
      const state = currentState();
      const points = projectionOf(state, side)?.points;
      const move = KEYS.get(event.key);
      if (!points || !move || event.altKey || event.metaKey) return;
      event.preventDefault();
      const [axis, steps] = move;
      const order = [...points.keys()].sort((a, b) => points[a][axis] - points[b][axis]);
      const place = order.indexOf(state.selected ?? -1) + steps;
      onSelect(order[Math.max(0, Math.min(order.length - 1, place))]);
    });
  }
}
