import { InputError, quote } from '@mlrank/validate';
import { type Cell, parseNumber } from '../cells.js';
import { checkLimit } from '../limits.js';
import type { TextFile } from '../lines.js';
import type { OpenOptions } from '../options.js';
import type { Field, Records, RowVisitor } from '../records.js';

const PAIR = /^(\d+):([^:,;]+)$/;

function wordsOf(text: string): string[] {
  checkLimit('row', text.length);
  return text.split('#', 1)[0].match(/\S+/g) ?? [];
}

export function looksLikeSvmlight({ sample }: TextFile): boolean {
  const rows = sample.map((text) => wordsOf(text.slice(0, 200))).filter((words) => words.length > 0);
  // A line with a label alone is a row of zeros.
  const first = rows.find((words) => words.length > 1 || !/^[-+\d.,]+$/.test(words[0]));
  return (
    first !== undefined &&
    first.length > 1 &&
    first.slice(1, 3).every((word) => PAIR.test(word) || word.startsWith('qid:'))
  );
}

interface SparseRow {
  readonly label: string;
  readonly values: Map<number, number>;
  readonly hasQuery: boolean;
}

function parseLine(text: string, line: number): SparseRow | undefined {
  const words = wordsOf(text);
  if (words.length === 0) return undefined;
  const label = words[0].includes(':') ? '' : (words.shift() as string);
  const hasQuery = words[0]?.startsWith('qid:') ?? false;
  const values = new Map<number, number>();
  for (const word of words.slice(hasQuery ? 1 : 0)) {
    const [, index, written = ''] = PAIR.exec(word) ?? [];
    const value = parseNumber(written, '.');
    if ((Number.isNaN(value) && !/^nan$/i.test(written)) || values.has(Number(index))) {
      throw new InputError(
        `${quote(word)} at line ${line} is not a new index:value pair of SVMlight. Correct or remove it.`,
      );
    }
    values.set(Number(index), value);
  }
  return { label, values, hasQuery };
}

/**
 * Some programs count features from 0 and some from 1, and a test file may use neither the first nor the last.
 * So each feature is named by its index, and a model's features are matched by those names.
 */
export async function openSvmlight(file: TextFile, options: OpenOptions, warnings: string[]): Promise<Records> {
  const { features } = options;
  const hasIndexNames = typeof features === 'object' && features.every((name) => /^\d+$/.test(name));
  let first = 1;
  let last = 0;
  let hasSets = false;
  let hasQueries = false;
  function include(index: number): void {
    first = Math.min(first, index);
    last = Math.max(last, index);
    checkLimit('columns', last);
  }
  await file.scan((text, line) => {
    const row = parseLine(text, line);
    for (const index of row?.values.keys() ?? []) include(index);
    hasSets ||= row?.label.includes(',') ?? false;
    hasQueries ||= row?.hasQuery ?? false;
  });
  if (hasQueries)
    warnings.push('Its qid fields are not used: rows with the same label count as alike across all queries.');
  if (hasIndexNames) for (const name of features) include(Number(name));
  const isNamed = hasIndexNames || features === undefined;
  if (!isNamed) {
    const count = typeof features === 'object' ? features.length : (features as number);
    if (first === 1 && last < count)
      warnings.push('Its features are taken to count from 1, since none has the index 0.');
    include(first + count - 1);
  }
  const width = last - first + 1;
  const columns = Array.from({ length: width }, (_, j): Field => (isNamed ? { name: String(first + j) } : {}));
  return {
    unit: 'line',
    hasQueryIds: hasQueries,
    fields: [...columns, { role: 'label' }],
    scan: (visit: RowVisitor) =>
      file.scan((text, line) => {
        const row = parseLine(text, line);
        if (!row) return;
        const cells = new Array<Cell>(width + 1).fill(0);
        for (const [index, value] of row.values) cells[index - first] = value;
        cells[width] = hasSets ? row.label.split(',') : row.label;
        visit(cells, line);
      }),
  };
}
