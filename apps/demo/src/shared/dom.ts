import { htmlIn } from '@mlrank/report/internal';

export const html: ReturnType<typeof htmlIn> = htmlIn(document);

export function byId<E extends HTMLElement = HTMLElement>(id: string): E {
  return document.getElementById(id) as E;
}

/** Replaces what an element holds. `content` is given the width to draw at, and nothing empties the element. */
export function fill(id: string, content?: string | ((size: { width: number }) => Node | Node[] | undefined)): void {
  const slot = byId(id);
  const children = typeof content === 'function' ? content({ width: Math.max(200, slot.clientWidth) }) : content;
  slot.replaceChildren(...[children || []].flat());
}

/** A field of the page's form, or a group of radio buttons. */
export const field = (name: string): HTMLInputElement =>
  byId<HTMLFormElement>('controls').elements.namedItem(name) as HTMLInputElement;

export const note = (text: string): HTMLElement => html('p', { class: 'note' }, text);

export function showWarnings(warnings: readonly string[] = []): void {
  fill('warnings', () => [...new Set(warnings)].map((warning) => html('p', { class: 'warning' }, warning)));
}
