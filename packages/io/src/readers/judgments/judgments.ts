import { InputError } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import { textKeeper } from '../../batches/cells.js';
import { checkLimit } from '../../limits.js';
import { aboutFile } from '../../messages.js';
import { checkOptions, FORMAT_CHECKS, type FormatOptions } from '../../options.js';
import { checkInput, type Input } from '../../sources/source.js';
import { FORMS } from './columns.js';
import { openJudgments } from './open.js';
import { scanJudgments } from './scan.js';

export interface Judgment {
  query: string;
  item: string;
  grade: number;
}

/** Holds each pair once, at its highest grade. */
class JudgmentSet {
  readonly judgments: Judgment[] = [];
  /** How many lines repeated a pair, and the pairs that got different grades. */
  repeats = 0;
  readonly disputed = new Set<Judgment>();
  private readonly keep = textKeeper();
  private readonly byQuery = new Map<string, { query: string; items: Map<string, Judgment> }>();

  readonly add = (query: string, item: string, grade: number): void => {
    let judged = this.byQuery.get(query);
    if (!judged) {
      judged = { query: this.keep(query), items: new Map() };
      this.byQuery.set(judged.query, judged);
    }
    const earlier = judged.items.get(item);
    if (earlier) {
      this.repeats++;
      if (earlier.grade !== grade) this.disputed.add(earlier);
      earlier.grade = Math.max(earlier.grade, grade);
    } else {
      const judgment = { query: judged.query, item: this.keep(item), grade };
      judged.items.set(judgment.item, judgment);
      checkLimit('rows', this.judgments.push(judgment));
    }
  };
}

/**
 * Reads graded pairs, bare pairs or triplets. Bare pairs and positives get the grade 1, and negatives 0. A pair that
 * is judged more than once is returned once, with its highest grade.
 */
export async function readJudgments(
  input: Input,
  options: Pick<FormatOptions, 'encoding'> = {},
): Promise<{ judgments: Judgment[]; warnings: string[] }> {
  checkOptions('readJudgments', options, { encoding: FORMAT_CHECKS.encoding });
  checkInput(input);
  return aboutFile(input.name, async (warnings) => {
    const found = new JudgmentSet();
    const reader = await openJudgments(input, options, warnings);
    const columns = await scanJudgments(reader, { wantsGrades: true, add: found.add });
    const { judgments, repeats, disputed } = found;
    if (!columns || judgments.length === 0) throw new InputError(`It has no judgments. ${FORMS}`);
    if (columns.doubt) warnings.push(columns.doubt);
    if (disputed.size > 0) {
      warnings.push(`Kept the highest grade of ${counted(disputed.size, 'pair')} with more than one.`);
    } else if (repeats > 0 && columns.negatives.length === 0) {
      // Triplets repeat a positive for each of its negatives.
      warnings.push(`Skipped ${counted(repeats, 'repeated judgment')}.`);
    }
    return { judgments };
  });
}

/** Every pair that a file of judgments names, once, whatever its grade. The file may be empty. */
export async function readPairs(
  input: Input,
  options: Pick<FormatOptions, 'encoding'> = {},
): Promise<{ pairs: Pick<Judgment, 'query' | 'item'>[]; warnings: string[] }> {
  checkOptions('readPairs', options, { encoding: FORMAT_CHECKS.encoding });
  checkInput(input);
  return aboutFile(input.name, async (warnings) => {
    const found = new JudgmentSet();
    await scanJudgments(await openJudgments(input, options, warnings), { wantsGrades: false, add: found.add });
    return { pairs: found.judgments.map(({ query, item }) => ({ query, item })) };
  });
}
