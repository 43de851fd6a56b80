import { euclidean, train } from '@mlrank/core';
import { readLabelled } from '@mlrank/fixtures';
import { plotHeatMap, plotLegend } from '@mlrank/report';
import { renderComparison } from '@mlrank/report/node';
import { describe, expect, it } from 'vitest';
import { AWKWARD, awkwardData, parse, textsOf } from './helpers.js';

const data = readLabelled('wine-train');
const model = train(data, { C: 10, threads: 1 });
const panels = [
  { title: 'Native', model: euclidean(data) },
  { title: 'Learned', model },
];

describe('renderComparison', () => {
  it('draws each row in each panel, in the colour that the legend gives its label', () => {
    const page = parse(renderComparison({ panels, data }));
    const colorsIn = (plot) =>
      [...plot.querySelectorAll('[aria-label=dot] > *')].map((dot) => dot.getAttribute('fill'));
    const legend = page.querySelector('[aria-label=Legend]');
    const colors = new Map(textsOf(legend, 'text').map((label, at) => [label, colorsIn(legend)[at]]));
    expect(new Set(colors.values()).size).toBe(3);
    const expected = data.labels.map((label) => colors.get(label));
    expect([...page.querySelectorAll('[aria-label^=Scatter]')].map(colorsIn)).toEqual([expected, expected]);
    expect(page.querySelectorAll('[aria-label^=Heat]')).toHaveLength(0);
  });

  it("adds heat maps on request, and keeps users' text as text", () => {
    const awkward = awkwardData();
    const text = renderComparison({
      panels: [{ title: AWKWARD[1], model: euclidean(awkward) }],
      data: awkward,
      heatMaps: true,
    });
    const page = parse(text);
    expect(page.querySelectorAll('[aria-label^=Heat]')).toHaveLength(1);
    expect(page.querySelectorAll('script, b')).toHaveLength(0);
    expect(textsOf(page, 'text')[0]).toBe(AWKWARD[1]);
    expect(text).not.toContain('\u0001');
  });

  it('names a mistake in its arguments', () => {
    expect(() => renderComparison({ panels: [], data })).toThrow('one or more');
    expect(() => renderComparison({ panels: [{ title: 'A' }], data })).toThrow('panels[0].model must be a model');
    expect(() => renderComparison({ panels, data, heatmaps: true })).toThrow('Did you mean heatMaps?');
    expect(() => renderComparison({ panels, data: { ...data, labels: ['a'] } })).toThrow('142 rows but 1 labels');
  });
});

describe('the plots', () => {
  it('shade positive entries of W blue and negative ones orange, each in its place', () => {
    const signs = model.W.map((row) => row.map(() => 0));
    for (const path of plotHeatMap(model, { document: parse('<html></html>') }).querySelectorAll(
      '[aria-label=cells] path',
    )) {
      const [red, , blue] = path.getAttribute('fill').match(/\d+/g).map(Number);
      for (const [, j, i] of path.getAttribute('d').matchAll(/M(\d+) (\d+)/g)) signs[i][j] = Math.sign(blue - red);
    }
    const visible = Math.max(...model.featureWeights) / 48 ** 2;
    expect(signs).toEqual(model.W.map((row) => row.map((entry) => (Math.abs(entry) < visible ? 0 : Math.sign(entry)))));
  });

  it('ask for a document outside a browser', () => {
    expect(() => plotLegend({ points: [], shares: [0, 0], rows: 0 })).toThrow('plotLegend needs a document');
  });
});
