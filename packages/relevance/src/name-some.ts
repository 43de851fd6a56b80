import { quote } from '@mlrank/validate';

const MOST_NAMED = 5;

/** The first few names for a message, and how many of `count` are left out. */
export function nameSome(names: Iterable<string>, count: number): string {
  const named = [...names].slice(0, MOST_NAMED).map(quote).join(', ');
  return count > MOST_NAMED ? `${named} and ${count - MOST_NAMED} more` : named;
}
