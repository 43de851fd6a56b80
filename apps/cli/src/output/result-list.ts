import { terminalText } from '@mlrank/io';
import { columns, paragraphs, score } from './text.js';

export interface Result {
  item: string;
  score: number;
  text?: string;
}

const LEAST_TEXT = 40;

function clipped(text: string, width: number): string {
  const letters = [...terminalText(text.slice(0, 4 * width).replace(/\s+/g, ' '))];
  return letters.length > width ? `${letters.slice(0, width - 1).join('')}…` : letters.join('');
}

/** The results of typed queries for a person: a line for each, with as much of its text as fits. */
export function resultLines(found: readonly [query: string, results: Result[]][], width: number): string[] {
  return paragraphs(
    ...found.map(([query, results]) => {
      const heads = columns(
        results.map((result, at) => [`${at + 1}.`, score(result.score), result.item]),
        3,
      );
      const indent = heads.reduce((most, head) => Math.max(most, head.length), 0);
      const room = Math.max(LEAST_TEXT, width - indent - 4);
      const line = (head: string, at: number): string =>
        `  ${head.padEnd(indent)}  ${clipped(results[at].text ?? '', room)}`;
      return [clipped(query, width), ...heads.map((head, at) => line(head, at).trimEnd())];
    }),
  );
}
