import { InputError, quote } from '@mlrank/validate';
import { isBlank, parseNumber, textKeeper } from './cells.js';
import { cellSplitter, SPACES } from './formats/split-cells.js';
import { type Input, streamed } from './input.js';
import { checkLimit } from './limits.js';
import { openText } from './lines.js';
import { aboutFile, counted } from './messages.js';
import { gunzipped } from './open.js';
import { checkOptions, FORMAT_CHECKS, type FormatOptions } from './options.js';

export interface Judgment {
  query: string;
  item: string;
  grade: number;
}

const FORMS = 'Write "query 0 item grade" (TREC) or "query, item, grade" (BEIR, with tabs or commas) on each line.';

const isComment = (text: string): boolean => /^#(?:\s|$)/.test(text);

function findDelimiter(first: string): string {
  const delimiter = ['\t', ';', ',', '|'].find(
    (candidate) => first.split(candidate, 10).filter((cell) => !isBlank(cell)).length >= 3,
  );

  // TREC files mix tabs with spaces, and their ids may hold commas.
  return delimiter === undefined || /^\S+\s+(?:0|Q0)\s+\S+\s+\S+$/.test(first.trim()) ? SPACES : delimiter;
}

/** Where the query, the item and the grade are: by the header's words if they say, else in the usual order. */
function findColumns(cells: readonly string[], isHeader: boolean): number[] {
  const named = [/^(?:q|topic)(?!0)/i, /^(?:corpus|doc|item|passage|pid)/i, /^(?:score|rel|grade|label)/i].map(
    (pattern) => cells.findIndex((cell) => pattern.test(cell)),
  );
  if (isHeader && !named.includes(-1)) return named;
  if (cells.length === 3 || cells.length === 4) return [0, cells.length - 2, cells.length - 1];
  const hint = cells.length === 6 ? ' It looks like a run, not like judgments.' : '';
  throw new InputError(`Its first line has ${counted(cells.length, 'field')}.${hint} ${FORMS}`);
}

/** Reads TREC qrels or BEIR's TSV. A pair that is judged twice is returned once. */
export async function readJudgments(
  input: Input,
  options: Pick<FormatOptions, 'encoding'> = {},
): Promise<{ judgments: Judgment[]; warnings: string[] }> {
  checkOptions('readJudgments', options, { encoding: FORMAT_CHECKS.encoding });
  const source = streamed(input);
  return aboutFile(source.name, async (warnings) => {
    const file = await openText(await gunzipped(source), options.encoding, warnings);
    const keep = textKeeper();
    const byPair = new Map<string, Judgment>();
    let layout: { columns: number[]; width: number } | undefined;
    let repeats = 0;

    function add(row: string[], line: number): void {
      const cells = row.slice(0, row.findLastIndex((cell) => !isBlank(cell)) + 1).map((cell) => cell.trim());
      if (cells.length === 0) return;
      if (!layout) {
        const isHeader = !cells.some((cell) => Number.isFinite(parseNumber(cell, '.')));
        layout = { columns: findColumns(cells, isHeader), width: cells.length };
        if (isHeader) return;
      }
      const [query, item, gradeText] = layout.columns.map((j) => cells[j]);
      if (cells.length !== layout.width || query === '' || item === '') {
        throw new InputError(`Line ${line} does not have the ${layout.width} fields of the first line. ${FORMS}`);
      }
      const grade = gradeText.includes(',') ? Number.NaN : parseNumber(gradeText, '.');
      if (!Number.isFinite(grade))
        throw new InputError(`The grade ${quote(gradeText)} at line ${line} is not a number. ${FORMS}`);
      const pair = keep(`${query.length} ${query}${item}`);
      const earlier = byPair.get(pair);
      if (!earlier) checkLimit('rows', byPair.set(pair, { query: keep(query), item: keep(item), grade }).size);
      else if (earlier.grade === grade) repeats++;
      else {
        throw new InputError(
          `Line ${line} gives item ${quote(item)} the grade ${grade} for query ${quote(query)}, ` +
            `but an earlier line gives it ${earlier.grade}. Keep one of them.`,
        );
      }
    }

    const splitter = cellSplitter(
      findDelimiter(file.sample.find((text) => !isBlank(text) && !isComment(text)) ?? ''),
      add,
    );
    await file.scan((text, line) => {
      if (!isComment(text)) splitter.push(text, line);
    });
    splitter.end();
    if (byPair.size === 0) throw new InputError(`It has no judgments. ${FORMS}`);
    if (repeats > 0) warnings.push(`Skipped ${counted(repeats, 'repeated judgment')}.`);
    return { judgments: [...byPair.values()] };
  });
}
