import { hasClasses, rowsByValue } from '@mlrank/relevance';
import { checkInteger, InputError } from '@mlrank/validate';
import type { Opening } from '../training/opening.js';
import { makeFolds } from './splits.js';

const DEFAULT_FOLDS = 5;

export interface Folds {
  /** The held-out queries, repeat by repeat. */
  folds: Int32Array[];
  /** The folds of one repeat. */
  count: number;
  warnings: string[];
}

const groupsOf = (queries: Int32Array, values: ArrayLike<string | number>): number[][] =>
  [...rowsByValue(Array.from(queries, (query) => values[query])).values()].map((places) =>
    places.map((at) => queries[at]),
  );

/** The units that are dealt whole, how many of them a fold needs, and what they are called. Undefined: single queries. */
function unitsOf({ data, groups, queries }: Opening): { units: number[][]; least: number; noun: string } | undefined {
  const { relevance } = data;
  if (data.holdsOutClasses) {
    if (!hasClasses(relevance) || data.queries)
      throw new InputError(
        'Classes can be held out only of one table with one label for each row. Leave out newClasses.',
      );
    return { units: groupsOf(queries, relevance.queryLabels.values), least: 2, noun: 'classes' };
  }
  const units = groups && groupsOf(queries, groups.values);
  if (!units || units.length === queries.length) return undefined;
  if (!groups.areIds) return { units, least: 1, noun: 'groups' };
  // Where the id is the class, as of a person to be recognised, a row that is held out with its id has nothing to find.
  const classes = hasClasses(relevance) && relevance.leaveOneOut ? relevance.queryLabels.values : undefined;
  const isClass =
    classes &&
    new Set(units.map(([query]) => classes[query])).size > units.length / 2 &&
    units.every((unit) => unit.every((query) => classes[query] === classes[unit[0]]));
  return isClass || units.length < DEFAULT_FOLDS ? undefined : { units, least: 1, noun: 'ids' };
}

export function foldsFor(opening: Opening, given: number | undefined, repeats: number, seed: number): Folds {
  const { data, queries } = opening;
  const { units, least = 1, noun = 'queries to rank' } = unitsOf(opening) ?? {};
  const available = units?.length ?? queries.length;
  const count = checkInteger('folds', given ?? Math.min(DEFAULT_FOLDS, Math.max(2, Math.floor(available / least))), {
    min: 2,
  });
  if (count * least > available) {
    throw new InputError(
      `${count} folds need at least ${count * least} ${noun}, but there are ${available}. Use train, or fewer folds.`,
    );
  }
  const warnings =
    noun === 'ids'
      ? [
          'Rows with one id were kept in one fold. To keep them from ranking one another in training too, name the ids as the groups.',
        ]
      : [];
  return { folds: makeFolds(data, queries, count, repeats, seed, units), count, warnings };
}
