/** For each query, the grade of each item that it judges. */
export type Graded = readonly ReadonlyMap<number, number>[];

// Assessors' scales, on which every grade from 1 is relevant, end at 3 or 4. Stars and counts go further.
const RATING_SCALE = 5;
// Any collection has a few queries for which nothing was found. Pairs judged one by one have far more.
const STRANDED_SHARE = 0.25;
// A scale with more steps than this, and with about one for each judgment or item, is more likely a column of ids.
const MOST_STEPS = 10;
const OWN_STEP_SHARE = 0.25;

function countGrades(graded: Graded, isCounted: (grade: number) => boolean): number {
  let count = 0;
  for (const grades of graded) for (const grade of grades.values()) if (isCounted(grade)) count++;
  return count;
}

export function highestGrade(graded: Graded): number {
  let highest = -Infinity;
  for (const grades of graded) for (const grade of grades.values()) highest = Math.max(highest, grade);
  return highest;
}

function areIds(graded: Graded, total: number, items: ReadonlyMap<string, number>): boolean {
  const steps = new Set<number>();
  for (const grades of graded) for (const grade of grades.values()) steps.add(grade);
  const areMany = steps.size > Math.max(MOST_STEPS, OWN_STEP_SHARE * Math.min(total, items.size));
  return areMany && [...steps].every((grade) => items.has(String(grade)));
}

/** Signs that the default threshold of 1 does not suit the grades. `items` has the ids of the corpus. */
export function scaleWarnings(graded: Graded, items: ReadonlyMap<string, number>): string[] {
  const [total, highest] = [countGrades(graded, () => true), highestGrade(graded)];
  if (areIds(graded, total, items)) {
    return [
      'Every grade is also the id of an item. If the judgments are triplets, put the header ' +
        '"anchor,positive,negative" above them. If they are grades, state the threshold with minGrade.',
    ];
  }
  const fractions = countGrades(graded, (grade) => grade > 0 && grade < 1);
  const low = countGrades(graded, (grade) => grade >= 1 && grade < highest / 2);
  const alike = 'Every grade from 1 is relevant, and train and tune treat those all alike.';
  return [
    fractions > 0 &&
      `${fractions} of ${total} grades lie between 0 and 1, and count as irrelevant. ${alike} ` +
        'For rates, set the threshold with minGrade, such as 0.5.',
    highest >= RATING_SCALE &&
      low > 0 &&
      `${low} of ${total} grades are under half of the highest, ${highest}. ${alike} ` +
        `If a low grade is a poor match, set the threshold with minGrade, such as ${Math.ceil(0.7 * highest)}.`,
  ].filter((warning) => warning !== false);
}

/** Irrelevant items of queries that have no relevant one, so that there is nothing to rank them behind. */
export function strandedWarnings(graded: Graded, minGrade: number): string[] {
  const isIrrelevant = (grade: number): boolean => grade < minGrade;
  const unmatched = graded.filter((grades) => [...grades.values()].every(isIrrelevant));
  const [stranded, total] = [countGrades(unmatched, isIrrelevant), countGrades(graded, isIrrelevant)];
  if (stranded <= STRANDED_SHARE * total) return [];
  return [
    `${stranded} of ${total} non-matches are not used: a non-match counts only beside a match of the same query. ` +
      'To use them, give those queries a match too.',
  ];
}
