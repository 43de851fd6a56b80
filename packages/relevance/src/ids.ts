import { InputError, quote } from '@mlrank/validate';
import { nameSome } from './name-some.js';

/** Ids are compared as text. */
export type Id = string | number;

/** A query and an item, by their ids. */
export interface Pair {
  query: Id;
  item: Id;
}

export interface Identified {
  ids?: ArrayLike<Id>;
  count: number;
}

/** The row of each id. `joined` names what needs the ids, for messages. */
export function indexById({ ids, count }: Identified, owner: string, joined: string): Map<string, number> {
  if (ids?.length !== count) {
    const found = ids ? `${count} rows but ${ids.length} ids` : 'no ids';
    throw new InputError(`${joined} are joined by id, and the ${owner} has ${found}. Give one id for each row.`);
  }
  const indices = new Map<string, number>();
  for (let index = 0; index < count; index++) {
    const id = String(ids[index]);
    if (indices.has(id)) {
      throw new InputError(`Two rows of the ${owner} have the id ${quote(id)}. Give each row an id of its own.`);
    }
    indices.set(id, index);
  }
  return indices;
}

/** How to mend pairs of which none matches. */
export function describeIds(queries: Map<string, number>, items: Map<string, number>): string {
  const [asked, listed] = [queries, items].map((known) => nameSome(known.keys(), 1));
  return `The queries have ids such as ${asked}, and the items ${listed}. Check the id columns.`;
}
