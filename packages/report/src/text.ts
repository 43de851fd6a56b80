/** A user's text on one line and of bounded length, without the characters that XML forbids or that reorder text. */
export function printable(text: string, length = 200): string {
  const characters = [...text.replace(/\s/g, ' ').replace(/[\p{Cc}\p{Cs}\p{Bidi_Control}\ufffe\uffff]/gu, '\ufffd')];
  return characters.length > length ? `${characters.slice(0, length - 1).join('')}…` : characters.join('');
}

/** A generous guess at the width of a plot's text in pixels, since nothing can be measured outside a browser. */
export function textWidth(text: string): number {
  return [...text].reduce((width, character) => width + (/[\u1100-\u{10ffff}MWmw]/u.test(character) ? 11 : 6.6), 0);
}

export function formatCount(count: number): string {
  return count.toLocaleString('en-US');
}

export function formatNumber(value: number, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const isTiny = rounded !== 0 && Math.abs(rounded) < 1e-3;
  return (isTiny ? rounded.toExponential() : String(rounded)).replace(/^-/, '−');
}

export function formatShare(share: number): string {
  return share > 0 && share < 0.005 ? '<1%' : `${Math.round(100 * share)}%`;
}
