import { isInputError } from '@mlrank/validate';
import type { Rankable } from '../data.js';
import type { Measure, Settings } from '../model/settings.js';
import { checkLimits } from '../training/limits.js';
import type { ProblemOptions } from '../training/options.js';
import { makePlan } from '../training/plan.js';
import { Entrant } from './standings.js';

const SHORTLIST = [10, 100] as const;
// Beyond this many query–item pairs, full lists are trained in batches; beyond ten times as many, shortlists are not tried.
const MANY_PAIRS = 4e8;
const BATCH_SIZE = 512;
// Robust MLR forms the whole of W in every pass.
const MOST_ROBUST_FEATURES = 512;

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

function familiesFor(data: Rankable, { kernels, similarity }: Settings, measure: Measure): ProblemOptions[] {
  const fresh = freshFamilies(ranksWholeList(measure));
  if (similarity === 'cosine')
    return [...priorFamilies({}), ...along([100, 1000], { temperature: 10, shortlist: SHORTLIST })];
  if (kernels.length > 0)
    return [...along([10, 100, 1000, 10_000]), ...along([100, 1000, 10_000], { shortlist: SHORTLIST })];
  if (data.hasJudgments)
    return [
      ...priorFamilies({ similarity: 'cosine' }),
      ...along([30, 100], { regularizer: 'prior' }),
      ...along([3, 30, 300]),
    ];
  const wide = 2 * data.corpus.columns > data.relevance.queries;
  return [...fresh, ...(wide ? SELECTING_FAMILIES : [])].filter(
    ({ lambda }) => !lambda || data.corpus.columns <= MOST_ROBUST_FEATURES,
  );
}

function nameOf({ C, regularizer, lambda, shortlist, temperature, similarity, diagonal }: Settings): string {
  const parts = [
    similarity === 'cosine' && similarity,
    diagonal && 'diagonal',
    regularizer,
    `C = ${C}`,
    lambda && `λ = ${lambda}`,
    temperature && `τ = ${temperature}`,
    shortlist && `shortlist ${shortlist.join()}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** The baselines, then the candidates, with everything that the user stated laid over each. `unit` multiplies C. */
export function entrantsFor(data: Rankable, stated: ProblemOptions, measure: Measure, unit: number): Entrant[] {
  const base = makePlan(stated, data).settings;
  const { relevance } = data;
  const pairs = relevance.kind === 'lists' && relevance.irrelevant ? 0 : relevance.queries * relevance.items;
  const found = new Map<string, Entrant>();
  let refusal: unknown;
  for (const family of familiesFor(data, base, measure)) {
    if (family.shortlist && pairs > 10 * MANY_PAIRS) continue;
    const options = { ...family, ...stated };
    if (pairs > MANY_PAIRS && !options.shortlist && base.solver === 'factored') options.batchSize ??= BATCH_SIZE;
    // A temperature belongs to the prior, and goes with it when another regularizer is stated.
    if (options.regularizer !== 'prior' && base.temperature === null) options.temperature = undefined;
    try {
      const plan = makePlan(options, data);
      checkLimits(data, plan);
      const { settings } = plan;
      if (stated.C === undefined && settings.temperature === null) settings.C *= unit;
      found.set(JSON.stringify(settings), new Entrant(nameOf(settings), settings));
    } catch (error) {
      // A family that clashes with the stated settings is left out.
      if (!isInputError(error)) throw error;
      refusal ??= error;
    }
  }
  if (found.size === 0) throw refusal;
  const candidates = [...found.values()];
  const similarities = new Set([base.similarity, ...candidates.map(({ settings }) => settings.similarity)]);
  const baselines = [...similarities].map((similarity) => {
    // The prior with C = 0 has a multiple of the identity as its optimum.
    const settings: Settings = {
      ...base,
      similarity,
      regularizer: 'prior',
      C: 0,
      temperature: base.temperature ?? 1,
      solver: 'factored',
    };
    if (pairs > MANY_PAIRS) settings.batchSize ??= BATCH_SIZE;
    return new Entrant(`baseline (${similarity === 'cosine' ? 'cosine' : 'Euclidean'})`, settings, true);
  });
  return [...baselines, ...candidates];
}
