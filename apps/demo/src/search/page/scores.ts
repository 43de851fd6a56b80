import { formatCount, movesTable, scoreTable, signed } from '@mlrank/report/internal';
import { byId, fill, note, showWarnings } from '../../shared/dom.js';
import type { Outcome } from '../messages.js';

function describeScores({ evaluation: { queries, comparison } }: Outcome): string {
  const interval = comparison.byK[0].ndcg.interval.map(signed).join(' to ');
  return `Means over ${formatCount(queries)} queries that had no part in training. The 95% interval of the change in NDCG@10 is ${interval}.`;
}

/** All that does not depend on the chosen query. */
export function showScores(outcome?: Outcome): void {
  fill('read', () => outcome?.read.map(note));
  showWarnings(outcome?.warnings);
  fill('learned-settings', outcome && (outcome.keepsIndex ? 'Queries moved' : 'Both sides moved'));
  fill('scores', () => outcome && [scoreTable(document, outcome.evaluation, true), note(describeScores(outcome))]);
  fill('moves', () => outcome && movesTable(document, outcome.moves, 'NDCG@10'));
  byId<HTMLButtonElement>('download').disabled = !outcome;
}
