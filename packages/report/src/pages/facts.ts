import type { MetricModel, Settings } from '@mlrank/core';
import { table } from '../tables.js';
import { formatCount, formatNumber, printable } from '../text.js';

function describeKernel({ type, ...parameters }: Settings['kernels'][number]): string {
  const stated = Object.entries(parameters).map(([name, value]) => `${name} ${describeSetting(value)}`);
  return stated.length > 0 ? `${type} (${stated.join(', ')})` : type;
}

function describeSetting(value: unknown): string {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  if (typeof value === 'number' && !Number.isInteger(value)) return formatNumber(value, 6);
  if (Array.isArray(value)) return value.join(', ');
  return typeof value === 'object' && value
    ? Object.entries(value)
        .map((entry) => entry.join(' '))
        .join(', ')
    : String(value);
}

/** The settings that are not off, under the names of their options. */
export function settingsTable(document: Document, { settings }: MetricModel): HTMLElement {
  const rows = Object.entries({ ...settings, kernels: settings.kernels.map(describeKernel).join('; ') || null })
    .filter(([, value]) => value !== null)
    .map(([name, value]) => [name, printable(describeSetting(value))]);
  return table(document, 'settings', [], rows);
}

export function trainingTable(document: Document, { diagnostics }: MetricModel): HTMLElement {
  const { status, objective, xi, estimated, lowerBound, passes, queries, skipped } = diagnostics;
  const about = estimated ? 'about ' : '';
  const rows = [
    ['Status', status],
    ['Objective', about + formatNumber(objective)],
    ['Slack ξ', about + formatNumber(xi)],
    ['Lower bound', lowerBound === null ? 'none proved' : formatNumber(lowerBound)],
    ['Passes', formatCount(passes)],
    ['Training queries', formatCount(queries) + (skipped > 0 ? `, and ${formatCount(skipped)} skipped` : '')],
  ];
  return table(document, 'training', [], rows);
}
