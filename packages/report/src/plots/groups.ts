import type { SymbolName } from '@observablehq/plot';
import type { ProjectedPoint, Projection } from '../project.js';
import { formatCount } from '../text.js';
import { BLUE, VERMILION } from './figure.js';

export interface Group {
  name: string;
  color: string;
  symbol: SymbolName;
}

// From the colour-blind-safe palettes of Okabe and Ito and of Paul Tol. Shapes repeat at another period, so no
// two groups have the same pair.
const COLORS = [
  BLUE,
  '#e69f00',
  '#009e73',
  '#cc79a7',
  '#56b4e9',
  VERMILION,
  '#332288',
  '#999933',
  '#882255',
  '#333333',
];
const SYMBOLS: SymbolName[] = ['circle', 'triangle', 'square', 'diamond', 'cross', 'star', 'wye'];
const MOST_GROUPS = 30;

/** A colour and a shape for each of the most common labels, and grey for the rest. */
export function groupsOf({ points }: Projection): {
  groups: Group[];
  groupOf(point: Pick<ProjectedPoint, 'label' | 'isQuery'>): Group;
} {
  const isLabelled = points.some(({ label }) => label !== null);
  const nameOf = ({ label, isQuery }: Pick<ProjectedPoint, 'label' | 'isQuery'>): string =>
    label ?? (isLabelled ? 'no label' : isQuery ? 'queries' : 'corpus');
  const counts = new Map<string, number>();
  for (const name of points.map(nameOf)) counts.set(name, (counts.get(name) ?? 0) + 1);
  const shown = counts.size > MOST_GROUPS ? COLORS.length : MOST_GROUPS;
  const groups: Group[] = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, shown)
    .map(([name]) => name)
    .sort(new Intl.Collator('en', { numeric: true }).compare)
    .map((name, at) => ({ name, color: COLORS[at % COLORS.length], symbol: SYMBOLS[at % SYMBOLS.length] }));
  const byName = new Map(groups.map((group) => [group.name, group]));
  const rest: Group = { name: `${formatCount(counts.size - shown)} others`, color: '#b4bcc8', symbol: 'circle' };
  return {
    groups: counts.size > shown ? [...groups, rest] : groups,
    groupOf: (point) => byName.get(nameOf(point)) ?? rest,
  };
}
