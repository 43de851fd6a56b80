import { InputError, quote } from '@mlrank/validate';
import { counted } from '@mlrank/validate/internal';
import { listedNames } from '../../messages.js';
import { beginsAsGrade, namesIds, type Role, roleOf } from './names.js';

export const FORMS =
  'Write "query, item", "query, item, grade" or TREC\'s "query 0 item grade" on each line, ' +
  'or triplets under the header "anchor, positive, negative".';

/** Where the parts of a judgment are. */
export interface Columns {
  query: number;
  /** Each holds an id or a list of them. Without a column of grades, these items are relevant. */
  items: number[];
  /** The irrelevant items of triplets. */
  negatives: number[];
  grade?: number;
  /** What was taken without a name to go by. */
  doubt?: string;
}

export function columnsByOrder(width: number): Columns {
  if (width === 2) return { query: 0, items: [1], negatives: [] };
  if (width === 3 || width === 4) return { query: 0, items: [width - 2], negatives: [], grade: width - 1 };
  const hint = width === 6 ? ' It looks like a run, not like judgments.' : '';
  throw new InputError(`Its first line has ${counted(width, 'field')}.${hint} ${FORMS}`);
}

/** A column without a name is not read. */
export function columnsByName(names: readonly (string | undefined)[]): Columns {
  const named = [...names.keys()].filter((j) => names[j] !== undefined);
  const nameAt = (j: number): string => names[j] as string;
  const roles = names.map((name) => (name === undefined ? 'other' : roleOf(name)));
  const having = (...wanted: (Role | undefined)[]): number[] => named.filter((j) => wanted.includes(roles[j]));
  /** A column of ids comes before one of their text. */
  const preferIds = (columns: number[]): number[] => {
    const ids = columns.filter((j) => namesIds(nameAt(j)));
    return ids.length > 0 ? ids : columns;
  };
  function refuse(): never {
    throw new InputError(
      `It is not clear which of its columns are the judgments: ${listedNames(named.map(nameAt))}. ` +
        'Name them query, item and grade, or anchor, positive and negative, or keep only the query and the item.',
    );
  }
  // A grade in the last of three columns leaves the others no choice, even if one is a session.
  const endsInGrade = names.length === 3 && named.length === 3 && (roles[2] === 'grade' || beginsAsGrade(nameAt(2)));
  if (endsInGrade && roles[2] !== 'negative' && roles[1] !== 'query' && roles[1] !== 'user') return columnsByOrder(3);

  const query: number | undefined = preferIds(having('query'))[0] ?? preferIds(having('user'))[0];
  const [item, ...rivals]: (number | undefined)[] = preferIds(having('item'));

  const negatives = preferIds(having('negative'));
  const hasPositives = having('positive').length > 0;
  const isGraded = item !== undefined && having('grade').length > 0;
  if (hasPositives ? negatives.length > 0 || item === undefined : negatives.length > 0 && !isGraded) {
    const unclaimed = having('item', 'grade', undefined);
    const anchor = query ?? unclaimed.shift() ?? refuse();
    const items = hasPositives ? preferIds(having('positive')) : unclaimed;
    if (items === unclaimed && items.length !== 1) refuse();
    // Scores beside triplets are a teacher's, and not grades; but a score beside positives alone is one.
    const grade = negatives.length === 0 ? having('grade').find((j) => j !== anchor) : undefined;
    return { query: anchor, items, negatives, grade };
  }

  const usable = named.filter((j) => roles[j] !== 'other');
  // "query, relevant" has no room for a grade.
  const grades = usable.length > 2 ? having('grade') : [];
  const rest = usable.filter((j) => !grades.includes(j));
  const ids = rest.filter((j) => namesIds(nameAt(j)));
  const isNamed = query !== undefined && item !== undefined;
  const sides = isNamed ? [query, item] : ids.length === 2 ? ids : rest.slice(0, 2);
  const spare = rest.filter(
    (j) => !sides.includes(j) && (!isNamed || roles[j] === undefined || roles[j] === 'positive'),
  );
  const isSure = isNamed || ids.length === 2 || spare.length === 0;
  const pair = { query: sides[0], items: [sides[1]], negatives: [] };
  function doubting(columns: Columns): Columns {
    const [query, item] = [columns.query, columns.items[0]].map((j) => quote(nameAt(j)));
    const grade =
      columns.grade === undefined ? 'every line as relevant' : `${quote(nameAt(columns.grade))} as the grade`;
    const doubt = `Took ${query} as the query, ${item} as the item and ${grade}.`;
    return {
      ...columns,
      doubt: `${doubt} To choose, name the columns query, item and grade, and remove their rivals.`,
    };
  }

  // Another column may be the item; and where users come after items, they may be what is found.
  const isOpen = isNamed && (rivals.length + negatives.length > 0 || (roles[query] === 'user' && query > item));

  if (sides.length === 2) {
    if (grades.length > 0 && isSure) {
      const grade = grades.find((j) => beginsAsGrade(nameAt(j))) ?? (grades.at(-1) as number);
      return isOpen || grades.length > 1 ? doubting({ ...pair, grade }) : { ...pair, grade };
    }
    if (grades.length === 0 && spare.length === 1) return doubting({ ...pair, grade: spare[0] });
    // A rank or a time may have been meant as the grade.
    if (spare.length === 0) return isOpen || having('other').length > 0 ? doubting(pair) : pair;
  }
  return !isNamed && named.length === names.length && names.length === 4 ? doubting(columnsByOrder(4)) : refuse();
}
