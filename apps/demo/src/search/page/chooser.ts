// Two ways to choose a held-out query: a menu, and a bar for each query's change.
import { formatCount, printable, svgIn } from '@mlrank/report/internal';
import { byId, fill, html } from '../../shared/dom.js';
import type { Outcome, Query } from '../messages.js';

const menu = byId<HTMLSelectElement>('query');
const svg = svgIn(document);
// In units of NDCG: the half-height of the bar of a query that did not change.
const LEAST_BAR = 0.012;

// How many characters of a query the menu has room for.
const FITS = { phone: 32, desktop: 60 };

const gainOf = ({ baseline, learned }: Query): number => learned.ndcg - baseline.ndcg;

/** The queries are in the order of their gains, so each kind is a run of them. */
function kindsOf({ evaluation }: Outcome): { kind: string; name: string; start: number; end: number }[] {
  const { better, equal, worse } = evaluation.comparison.byK[0].ndcg;
  return [
    { kind: 'gained', name: 'better', start: 0, end: better },
    { kind: 'level', name: 'the same', start: better, end: better + equal },
    { kind: 'lost', name: 'worse', start: better + equal, end: better + equal + worse },
  ];
}

function bars(outcome: Outcome): SVGElement {
  const gains = outcome.queries.map(gainOf);
  const [top, bottom] = [Math.max(0.3, ...gains), Math.min(-0.1, ...gains)];
  const columns = kindsOf(outcome).flatMap(({ kind, start, end }) =>
    gains.slice(start, end).map((gain, offset) => {
      const at = start + offset;
      const [high, low] =
        kind === 'level' ? [LEAST_BAR, -LEAST_BAR] : [Math.max(gain, LEAST_BAR), Math.min(gain, -LEAST_BAR)];
      return svg(
        'g',
        { class: kind, 'data-query': at },
        svg('title', {}, printable(outcome.queries[at].text)),
        svg('rect', { class: 'column', x: at, width: 1, y: -top, height: top - bottom }),
        svg('rect', { class: 'bar', x: at + 0.12, width: 0.76, y: -high, height: high - low }),
      );
    }),
  );
  return svg('svg', { viewBox: `0 ${-top} ${gains.length} ${top - bottom}`, preserveAspectRatio: 'none' }, ...columns);
}

export function showChoices(outcome?: Outcome): void {
  const kinds = outcome ? kindsOf(outcome) : [];
  const counted = ({ name, start, end }: (typeof kinds)[number]): string => `${formatCount(end - start)} ${name}`;
  const options = (outcome?.queries ?? []).map(({ text }, at) => html('option', { value: at }, printable(text, 120)));
  fill('query', () =>
    kinds
      .filter(({ start, end }) => end > start)
      .map((kind) => html('optgroup', { label: counted(kind) }, ...options.slice(kind.start, kind.end))),
  );
  fill('bars', () => outcome && bars(outcome));
  fill('counts', () => kinds.map((kind) => html('span', { class: kind.kind }, counted(kind))));
  byId<HTMLFieldSetElement>('chooser').disabled = !outcome;
}

/** What the menu says while it has no queries. */
export function showNoChoices(reason: string): void {
  fill('query', () => html('option', {}, reason));
}

export function markChoice(at: number, text = ''): void {
  menu.value = String(at);
  fill('whole-query', printable(text, 1000));
  byId('whole-query').className = text.length > FITS.desktop ? 'long' : text.length > FITS.phone ? 'middling' : '';
  byId('bars').querySelector('.chosen')?.classList.remove('chosen');
  byId('bars').querySelector(`[data-query="${at}"]`)?.classList.add('chosen');
}

export function watchChoices(choose: (at: number) => void): void {
  const step = (by: number): void => choose((menu.selectedIndex + by + menu.length) % menu.length);
  menu.addEventListener('change', () => choose(menu.selectedIndex));
  byId('previous').addEventListener('click', () => step(-1));
  byId('next').addEventListener('click', () => step(1));
  byId('bars').addEventListener('click', ({ target }) => {
    const at = (target as Element).closest<SVGElement>('[data-query]')?.dataset.query;
    if (at !== undefined) choose(Number(at));
  });
}
