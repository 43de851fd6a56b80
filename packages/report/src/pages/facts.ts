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
  return String(value);
}

const OF_A_MATRIX = ['C', 'regularizer', 'diagonal', 'solver', 'epsilon'];

/** The settings that are not off and that had an effect, under the names of their options. */
export function settingsTable(document: Document, { settings: { network, ...settings } }: MetricModel): HTMLElement {
  const unused = network?.share === 1 ? [...OF_A_MATRIX, 'network share'] : [];
  const ofNetwork = Object.entries(network ?? {}).map(([name, value]) => [`network ${name}`, value] as const);
  const rows = [
    ...Object.entries({ ...settings, kernels: settings.kernels.map(describeKernel).join('; ') || null }),
    ...ofNetwork,
  ]
    .filter(([name, value]) => value !== null && !unused.includes(name))
    .map(([name, value]) => [name, printable(describeSetting(value))]);
  return table(document, 'settings', [], rows);
}

const NETWORK_ENDINGS: Record<string, string> = {
  converged: 'validation no longer improved',
  'pass-limit': 'took all its steps',
};

export function trainingTable(document: Document, { diagnostics, settings: { network } }: MetricModel): HTMLElement {
  const { status, objective, xi, estimated, lowerBound, passes, queries, skipped } = diagnostics;
  const about = estimated ? 'about ' : '';
  const rows = network
    ? [
        ['Status', NETWORK_ENDINGS[status] ?? status],
        ['Objective', about + formatNumber(objective)],
        ['Steps', formatCount(passes)],
        ['Best step', formatCount(network.steps)],
      ]
    : [
        ['Status', status],
        ['Objective', about + formatNumber(objective)],
        ['Slack ξ', about + formatNumber(xi)],
        ['Lower bound', lowerBound === null ? 'none proved' : formatNumber(lowerBound)],
        ['Passes', formatCount(passes)],
      ];
  rows.push(['Training queries', formatCount(queries) + (skipped > 0 ? `, and ${formatCount(skipped)} skipped` : '')]);
  return table(document, 'training', [], rows);
}
