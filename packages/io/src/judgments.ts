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

const isComment = (text: string): boolean => text[0] === '#' && /^#(?:\s|$)/.test(text);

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
    const judgments: Judgment[] = [];
    const byQuery = new Map<string, { query: string; grades: Map<string, number> }>();
    let layout: { columns: number[]; width: number } | undefined;
    let repeats = 0;

    function add(cells: string[], line: number): void {
      for (let j = 0; j < cells.length; j++) cells[j] = cells[j].trim();
      while (cells.at(-1) === '') cells.pop();
      if (cells.length === 0) return;
      if (!layout) {
        const isHeader = !cells.some((cell) => Number.isFinite(parseNumber(cell, '.')));
        layout = { columns: findColumns(cells, isHeader), width: cells.length };
        if (isHeader) return;
      }
      const query = cells[layout.columns[0]];
      const item = cells[layout.columns[1]];
      const gradeText = cells[layout.columns[2]];
      if (cells.length !== layout.width || query === '' || item === '') {
        throw new InputError(`Line ${line} does not have the ${layout.width} fields of the first line. ${FORMS}`);
      }
      const grade = gradeText.includes(',') ? Number.NaN : parseNumber(gradeText, '.');
      if (!Number.isFinite(grade))
        throw new InputError(`The grade ${quote(gradeText)} at line ${line} is not a number. ${FORMS}`);
      let judged = byQuery.get(query);
      if (!judged) {
        judged = { query: keep(query), grades: new Map() };
        byQuery.set(judged.query, judged);
      }
      const earlier = judged.grades.get(item);
      if (earlier === undefined) {
        const judgment = { query: judged.query, item: keep(item), grade };
        judged.grades.set(judgment.item, grade);
        checkLimit('rows', judgments.push(judgment));
      } else if (earlier === grade) repeats++;
      else {
        throw new InputError(
          `Line ${line} gives item ${quote(item)} the grade ${grade} for query ${quote(query)}, ` +
            `but an earlier line gives it ${earlier}. Keep one of them.`,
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
    if (judgments.length === 0) throw new InputError(`It has no judgments. ${FORMS}`);
    if (repeats > 0) warnings.push(`Skipped ${counted(repeats, 'repeated judgment')}.`);
    return { judgments };
  });
}
