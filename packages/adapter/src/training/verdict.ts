import { type Choice, FEWEST_QUERIES } from '../blend/choose.js';
import { measureName, type Summary } from '../model/summary.js';
import { type Form, MOVES } from '../moves/moves.js';

export const NO_IDS =
  'The documents have no ids, so none can have an offset of its own. With ids, the gain is often larger.';

/** What a user must know before relying on the adapter. A smaller move that gains is no cause for a warning. */
export function warningsOn({ settings, validation }: Summary, { level }: Choice, form: Form): string[] {
  const { queries, gain, gainError, unseen, fullLength } = validation;
  const measure = measureName(settings);
  const keep = fullLength ? 'only shortens the vectors' : 'moves nothing';
  const warnings: string[] = [];
  if (queries < FEWEST_QUERIES) {
    warnings.push(`${queries} judged queries are too few to show a gain, so the adapter ${keep}. Judge at least 20.`);
  } else if (level === 'none') {
    warnings.push(
      `No move beat plain cosine on held-out queries, so the adapter ${keep}. Judge more queries, and check the ids of the judgments.`,
    );
  } else if ((fullLength ?? validation).gain < 2 * (fullLength ?? validation).gainError) {
    warnings.push(
      `The gain in ${measure} is within two standard errors of none, so it may be chance. Judge more queries.`,
    );
  }
  if (fullLength && gain < -gainError) {
    warnings.push(
      `At ${settings.dimensions} dimensions, ${measure} is under that of plain cosine on the whole vectors.`,
    );
  }
  const hasOffsets = level === 'offsets' && form.names.some((name) => MOVES[name].level === 'offsets');
  if (unseen && unseen.queries >= FEWEST_QUERIES && unseen.queries < queries && unseen.gain < -2 * unseen.gainError) {
    warnings.push(
      'Queries whose answers were never judged do worse than with plain cosine. If most new queries will be such, ' +
        (hasOffsets ? 'adapt without offsets.' : 'judge some more of them.'),
    );
  }
  return warnings;
}
