import type { Rankable } from '../data.js';
import type { Measure, Settings } from '../model/settings.js';
import type { ProblemOptions } from '../training/options.js';
import type { Size } from './size.js';

const SHORTLIST = [10, 100] as const;
// Robust MLR forms the whole of W in every pass.
const MOST_ROBUST_FEATURES = 512;
// Past this accuracy, a costly fit's ranking no longer improves.
const SETTLED = 0.01;

const along = (Cs: number[], family: ProblemOptions = {}): ProblemOptions[] => Cs.map((C) => ({ ...family, C }));

export function ranksWholeList(measure: Measure): boolean {
  return measure === 'map' || measure === 'auc';
}

/** Metrics learned from scratch. Full lists suit measures of the whole ranking, and shortlists those of its top. */
function freshFamilies(wholeRanking: boolean): ProblemOptions[] {
  if (wholeRanking) {
    return [
      ...along([3, 10, 100, 1000]),
      ...along([1, 10], { regularizer: 'frobenius' }),
      ...along([10], { lambda: 1 }),
      ...along([1000], { shortlist: SHORTLIST }),
      ...along([100], { regularizer: 'prior', temperature: 4 }),
    ];
  }
  return [
    ...along([100, 1000, 10_000], { shortlist: SHORTLIST }),
    ...along([1000], { shortlist: [3, 30] }),
    ...along([300], { shortlist: SHORTLIST, regularizer: 'frobenius' }),
    ...along([100], { shortlist: SHORTLIST, lambda: 3 }),
    ...along([100], { shortlist: SHORTLIST, regularizer: 'prior', temperature: 10 }),
    ...along([100]),
    ...along([10], { lambda: 1 }),
  ];
}

/** With about as many features as rows, a metric must choose a few features or it will fit the noise. */
const SELECTING_FAMILIES: ProblemOptions[] = [...along([3], { lambda: 10 }), ...along([3, 10], { diagonal: true })];

/** Metrics that stay near the vectors as they are. */
function priorFamilies(family: ProblemOptions): ProblemOptions[] {
  const prior: ProblemOptions = { ...family, regularizer: 'prior' };
  return [
    ...along([30, 100, 300, 1000], { ...prior, temperature: 10 }),
    ...along([10, 30, 100], { ...prior, temperature: 30 }),
    ...along([10], { ...prior, temperature: 100 }),
    ...along([30], { ...prior, temperature: 10, shortlist: SHORTLIST }),
  ];
}

/** ξ is a mean, so C must grow with the queries for each of them to keep its weight against the regularizer. */
function perQuery({ queries }: Size, shares: number[]): number[] {
  return shares.map((share) => Number((share * queries).toPrecision(2)));
}

/** The prior on short lists of the nearest items, which is what moves the top of a search most for its cost. */
function searchFamily(size: Size, measure: Measure, family: ProblemOptions): ProblemOptions[] {
  const shortlist = ranksWholeList(measure) ? ([30, 60] as const) : ([10, 30] as const);
  const settings: ProblemOptions = { regularizer: 'prior', temperature: 10, shortlist, epsilon: SETTLED, ...family };
  return along(perQuery(size, [0.04, 0.13, 0.4, 1.2]), settings);
}

/** The few families that win most often on large labelled sets. All but those with shortlists run in batches. */
function costlyFamilies(size: Size, measure: Measure): ProblemOptions[] {
  const { isWide, isNormalized, isHurried } = size;
  const cosines = [2, 8].map(
    (temperature): ProblemOptions => ({ similarity: 'cosine', regularizer: 'none', temperature }),
  );
  const top = { shortlist: SHORTLIST, epsilon: SETTLED };
  return [
    ...along(perQuery(size, isWide ? [0.1] : isHurried ? [0.02] : [0.002, 0.02, 0.2])),
    ...(isWide ? cosines : along(isHurried ? [] : [10], { regularizer: 'frobenius' })),
    ...(isNormalized ? [] : along([10], { lambda: 1 })),
    ...(ranksWholeList(measure)
      ? []
      : isWide
        ? searchFamily(size, measure, { similarity: 'cosine' })
        : along(isHurried ? [10_000] : [1000, 10_000], top)),
  ];
}

function judgedFamilies(size: Size, measure: Measure): ProblemOptions[] {
  const search = searchFamily(size, measure, { similarity: 'cosine' });
  const fresh = along([3, 30, 300]);
  if (!size.isCostly)
    return [
      ...priorFamilies({ similarity: 'cosine' }),
      ...search,
      ...along([30, 100], { regularizer: 'prior' }),
      ...fresh,
    ];
  if (size.isNormalized) return search;
  return [...search, ...searchFamily(size, measure, {}), ...(size.isWide ? [] : fresh)];
}

/** A fresh metric keeps only the directions that part the known classes, so new classes mostly need the prior. */
function cautiousFamilies({ isCostly }: Size): ProblemOptions[] {
  const near = along(isCostly ? [3, 30] : [1, 3, 10, 30, 100], { regularizer: 'prior', temperature: 10 });
  return [
    ...near,
    ...along(isCostly ? [100] : [10, 100], { regularizer: 'frobenius' }),
    ...(isCostly ? [] : along([100], { diagonal: true })),
  ];
}

/** The kernel metrics of a nonlinear search. On wide rows they cost much, and a network does better. */
export function kernelFamilies({ isWide, isCostly, queries }: Size): ProblemOptions[] {
  const landmarks = Math.min(queries, isCostly ? 64 : 150);
  return isWide ? [] : along(isCostly ? [1000] : [100, 1000], { kernel: 'rbf', landmarks, epsilon: SETTLED });
}

/** The settings to try, before those that the user stated are laid over them. */
export function familiesFor(data: Rankable, size: Size, base: Settings, measure: Measure): ProblemOptions[] {
  const { columns } = data.corpus;
  if (data.holdsOutClasses && base.kernels.length === 0) return cautiousFamilies(size);
  if (base.similarity === 'cosine' && !(size.isCostly && !data.hasJudgments && size.isWide)) {
    const search = searchFamily(size, measure, {});
    if (size.isCostly) return search;
    return [...priorFamilies({}), ...search, ...along([100, 1000], { temperature: 10, shortlist: SHORTLIST })];
  }
  if (base.kernels.length > 0)
    return [...along([10, 100, 1000, 10_000]), ...along([100, 1000, 10_000], { shortlist: SHORTLIST })];
  if (data.hasJudgments) return judgedFamilies(size, measure);
  const fresh = size.isCostly ? costlyFamilies(size, measure) : freshFamilies(ranksWholeList(measure));
  return [...fresh, ...(2 * columns > data.relevance.queries ? SELECTING_FAMILIES : [])].filter(
    ({ lambda }) => !lambda || columns <= MOST_ROBUST_FEATURES,
  );
}

/** What to try if a costly search's shortlists gain nothing: where the nearest relevant items are beyond reach, they collapse. */
export function reserveFamilies(data: Rankable, size: Size, base: Settings): ProblemOptions[] {
  if (!size.isCostly || !(data.hasJudgments || base.similarity === 'cosine') || base.kernels.length > 0) return [];
  return along(perQuery(size, [0.04, 0.13, 0.4]), {
    similarity: 'cosine',
    regularizer: 'prior',
    temperature: 10,
    epsilon: SETTLED,
  });
}
