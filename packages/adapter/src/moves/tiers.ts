import { listAt, packLists } from '@mlrank/relevance';
import { gainsOf, type Shortlisted } from '../training/lists.js';

// Shares of a query's highest grade.
const THRESHOLDS = [0, 0.4, 0.7];

/**
 * A loss knows only relevant and irrelevant. So grades are taught by ranking each query at a few thresholds, where
 * documents under the threshold join the irrelevant. Thresholds that cut alike are ranked once, for their joint share.
 */
export function tiersOf(lists: Shortlisted): { relevance: Shortlisted; share: number }[] {
  const gains = Array.from({ length: lists.queries }, (_, query) => gainsOf(lists, query));
  const tiers: ReturnType<typeof tiersOf> = [{ relevance: lists, share: 0 }];
  for (const threshold of THRESHOLDS) {
    const side = (query: number, isAbove: boolean): Int32Array =>
      listAt(lists.relevant, query).filter((_, at) => gains[query][at] > threshold === isAbove);
    const above = gains.reduce((sum, own) => own.reduce((count, gain) => count + Number(gain > threshold), sum), 0);
    if (above < tiers[tiers.length - 1].relevance.relevant.values.length) {
      const relevant = packLists(gains.map((_, query) => side(query, true)));
      const irrelevant = packLists(
        gains.map((_, query) => [...listAt(lists.irrelevant, query), ...side(query, false)]),
      );
      tiers.push({ relevance: { ...lists, relevant, irrelevant, grades: undefined }, share: 0 });
    }
    tiers[tiers.length - 1].share += 1 / THRESHOLDS.length;
  }
  return tiers;
}
