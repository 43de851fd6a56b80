import { htmlIn } from './elements.js';
import { changeCells, table } from './tables.js';
import { printable } from './text.js';

/** One measure for each query that was scored, before and after. */
export interface QueryChanges {
  /** Such as NDCG@10. */
  measure: string;
  /** The row of each query, from 0. The scores are in the same order. */
  queries: ArrayLike<number>;
  baseline: ArrayLike<number>;
  learned: ArrayLike<number>;
  /** By row. Without ids, rows go by their numbers from 1. */
  ids?: ArrayLike<string | number>;
  texts?: ArrayLike<string>;
}

const SHOWN = 10;
// Smaller changes would be shown as 0.
const LEAST_CHANGE = 0.0005;

/** The queries that gained most, beside those that lost most. */
export function queryChangeTables(document: Document, changes: QueryChanges): HTMLElement {
  const html = htmlIn(document);
  const { measure, queries, baseline, learned, ids, texts } = changes;

  function nameOf(row: number): HTMLElement {
    const id = printable(String(ids?.[row] ?? `Row ${row + 1}`), 60);
    const text = printable(String(texts?.[row] ?? ''));
    return html('span', {}, id, text !== '' && html('span', { class: 'text', dir: 'auto' }, text));
  }

  function side(sign: 1 | -1, verb: string): HTMLElement {
    const sizeAt = (at: number): number => sign * (learned[at] - baseline[at]);
    const rows = Array.from(queries, (_, at) => at)
      .filter((at) => sizeAt(at) >= LEAST_CHANGE)
      .sort((a, b) => sizeAt(b) - sizeAt(a))
      .slice(0, SHOWN)
      .map((at) => [nameOf(queries[at]), ...changeCells(document, baseline[at], learned[at])]);
    return html(
      'div',
      { class: verb.toLowerCase() },
      html('h3', {}, `${verb} most in ${measure}`),
      rows.length > 0
        ? table(document, 'queries', ['Query', 'Baseline', 'Learned', 'Change'], rows)
        : html('p', { class: 'note' }, `No query ${verb.toLowerCase()}.`),
    );
  }

  return html('div', { class: 'pair changes' }, side(1, 'Gained'), side(-1, 'Lost'));
}
