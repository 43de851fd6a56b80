import { euclidean, evaluate, train } from '@mlrank/core';
import { readRankable } from '@mlrank/core/internal';
import { comparisonTable, queryChangeTables, sampleQueries } from '@mlrank/report/internal';
import { renderReport } from '@mlrank/report/node';
import { describe, expect, it } from 'vitest';
import { AWKWARD, blobs, parse, textsOf } from './helpers.js';

const blank = () => parse('<!doctype html><html><body></body></html>');
const rowsOf = (root, selector) =>
  [...root.querySelectorAll(`${selector} tbody tr`)].map((row) => textsOf(row, 'th, td'));

describe('queryChangeTables', () => {
  const changes = { measure: 'MRR', queries: [1, 3, 4, 6], baseline: [0.5, 1, 0.2, 0.25], learned: [1, 0.5, 1, 0.25] };

  it('lists the largest changes first, by the rows of the queries', () => {
    const tables = queryChangeTables(blank(), changes);
    expect(rowsOf(tables, '.gained')).toEqual([
      ['Row 5', '0.200', '1.000', '+0.800'],
      ['Row 2', '0.500', '1.000', '+0.500'],
    ]);
    expect(rowsOf(tables, '.lost')).toEqual([['Row 4', '1.000', '0.500', '−0.500']]);
  });

  it('shows ten at most, and says if there are none', () => {
    const queries = [...new Array(30).keys()];
    const learned = queries.map((query) => query / 100);
    const tables = queryChangeTables(blank(), { ...changes, queries, baseline: queries.map(() => 0), learned });
    expect(rowsOf(tables, '.gained').map(([name]) => name)).toEqual(queries.slice(0, 10).map((at) => `Row ${30 - at}`));
    expect(tables.querySelector('.lost').textContent).toContain('No query lost.');
  });
});

describe('a report on judgments', () => {
  const { rows, labels } = blobs(60, 6, 2);
  const corpus = { rows: rows.slice(20), ids: rows.slice(20).map((_, row) => `d${row}`) };
  const ids = rows.slice(0, 20).map((_, row) => `<i>${row}`);
  const queries = { rows: rows.slice(0, 20), ids, texts: ids.map((_, row) => AWKWARD[row % 3]) };
  const judgments = ids.flatMap((query, q) =>
    corpus.ids.flatMap((item, i) => (labels[q] === labels[20 + i] ? { query, item, grade: 1 } : [])),
  );
  const data = { corpus, queries, judgments };
  const model = train(data, { C: 100, maxPasses: 15 });
  const page = parse(renderReport(model, { ...data, k: [1, 10] }));

  it('names the query that gained most, and keeps its text as text', () => {
    const gains = ids.map((id) => {
      const own = judgments.filter(({ query }) => query === id);
      const { ndcg, baseline } = evaluate(model, { ...data, judgments: own, k: 10 });
      return ndcg - baseline.ndcg;
    });
    const best = gains.indexOf(Math.max(...gains));
    expect(textsOf(page, '.gained h3')).toEqual(['Gained most in NDCG@10']);
    expect(rowsOf(page, '.gained')[0][0]).toBe(ids[best] + queries.texts[best]);
    expect(page.querySelectorAll('script, b[a], i')).toHaveLength(0);
  });

  it('shows Recall@k in place of kNN accuracy, and how many queries went each way', () => {
    const names = textsOf(page, '.scores tbody th');
    expect(names).toEqual(expect.arrayContaining(['Recall@10', 'Hit rate@1']));
    expect(names.join()).not.toContain('kNN');
    const { comparison } = evaluate(model, { ...data, k: [1, 10] });
    const shown = rowsOf(page, '.comparison');
    expect(shown[0].slice(2).map(Number)).toEqual([comparison.map.better, comparison.map.worse, comparison.map.equal]);
    expect(textsOf(comparisonTable(blank(), comparison, true), 'tbody th')).toEqual(shown.map(([name]) => name));
  });

  it('compares nothing if nothing was learned', () => {
    expect(renderReport(euclidean(corpus), data)).not.toContain('Query by query');
  });

  it('scores all of a few queries', () => {
    expect(sampleQueries(readRankable(data))).toEqual({
      skipped: 0,
      description: 'Means over 20 queries, against 40 rows.',
    });
  });
});
