import { terminalText } from '@mlrank/io';

/** Six significant digits. */
export const brief = (value: number): string => String(Number.isInteger(value) ? value : Number(value.toPrecision(6)));

/** A measure from 0 to 1. */
export const score = (value: number): string => value.toFixed(4);

export function signed(value: number): string {
  const size = score(Math.abs(value));
  return `${value < 0 && Number(size) > 0 ? '-' : '+'}${size}`;
}

export const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

/** Lines of aligned columns. The first `textColumns` are flush left, and the rest flush right. */
export function columns(rows: readonly (readonly (string | number)[])[], textColumns = 1): string[] {
  const cells = rows.map((row) => row.map((cell) => (typeof cell === 'number' ? brief(cell) : terminalText(cell))));
  const widths: number[] = [];
  for (const row of cells) for (const [j, cell] of row.entries()) widths[j] = Math.max(widths[j] ?? 0, cell.length);
  return cells.map((row) =>
    row
      .map((cell, j) => (j < textColumns ? cell.padEnd(widths[j]) : cell.padStart(widths[j])))
      .join('  ')
      .trimEnd(),
  );
}

/** Names beside their values. Those without a value are left out. */
export function facts(entries: Readonly<Record<string, string | number | false | null | undefined>>): string[] {
  const rows = Object.entries(entries).flatMap(([name, value]) => (value || value === 0 ? [[name, value]] : []));
  return columns(rows, 2);
}

/** Joins groups of lines, with an empty line between them. */
export function paragraphs(...groups: (readonly string[] | false | null | undefined)[]): string[] {
  return groups.flatMap((lines) => (lines && lines.length > 0 ? ['', ...lines] : [])).slice(1);
}
