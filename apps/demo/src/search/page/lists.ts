// The chosen query's two lists of results.
import { DEEPEST_RANK, type Listing, type Result } from '@mlrank/adapter/internal';
import { formatCount, printable } from '@mlrank/report/internal';
import { fill, html, note } from '../../shared/dom.js';
import type { Outcome, Query } from '../messages.js';

const VERDICTS = { answer: '✓ Answer', related: 'Related' };
const MOST_BELOW = 3;

function item({ row, rank, verdict }: Result, { articles }: Outcome, hasText: boolean): HTMLElement {
  const { title = '', text = '' } = articles.get(row) ?? {};
  return html(
    'li',
    { class: verdict ?? 'other' },
    html('span', { class: 'rank' }, rank === null ? `>${DEEPEST_RANK}` : String(rank)),
    html('b', { dir: 'auto' }, printable(title)),
    verdict && html('span', { class: 'verdict' }, VERDICTS[verdict]),
    hasText && text !== '' && text !== title && html('p', { dir: 'auto' }, printable(text, 400)),
  );
}

function listOf({ top, below }: Listing, outcome: Outcome): HTMLElement[] {
  const list = (results: Result[], hasText: boolean): HTMLElement =>
    html('ol', { class: 'hits' }, ...results.map((result) => item(result, outcome, hasText)));
  const more = below.length - MOST_BELOW;
  return [
    list(top, true),
    ...(below.length > 0 ? [note('Further down'), list(below.slice(0, MOST_BELOW), false)] : []),
    ...(more > 0 ? [note(`And ${formatCount(more)} more that were judged relevant.`)] : []),
  ];
}

export function showLists(outcome?: Outcome, query?: Query): void {
  for (const side of ['baseline', 'learned'] as const) {
    fill(`${side}-score`, query && `NDCG@10 ${query[side].ndcg.toFixed(3)}`);
    fill(`${side}-list`, () => outcome && query && listOf(query[side], outcome));
  }
}
