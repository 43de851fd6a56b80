import { isInputError } from '@mlrank/validate';
import type { Rankable } from '../data.js';
import type { Measure, Settings } from '../model/settings.js';
import { checkLimits } from '../training/limits.js';
import type { ProblemOptions } from '../training/options.js';
import { makePlan } from '../training/plan.js';
import { familiesFor, kernelFamilies, reserveFamilies } from './families.js';
import type { Size } from './size.js';
import { Entrant } from './standings.js';

// Beyond this many query–item pairs, the search for shortlists takes too long.
const MOST_SHORTLISTED_PAIRS = 4e9;
// A batch holds few of the documents that a judged query confuses, so judgments keep full lists up to this many pairs.
const MOST_JUDGED_PAIRS = 4e8;
const BATCH_SIZE = 512;
// Wide rows are learned in about this many steps, and more of them only fit the noise.
const WIDE_STEPS = 120;
const HURRIED = { batchSize: 256, steps: 120 };

function nameOf({ C, regularizer, lambda, shortlist, temperature, similarity, diagonal, kernels }: Settings): string {
  const parts = [
    kernels.length === 1 && kernels[0].type === 'rbf' && 'rbf',
    similarity === 'cosine' && similarity,
    diagonal && 'diagonal',
    regularizer,
    regularizer !== 'none' && `C = ${C}`,
    lambda && `λ = ${lambda}`,
    temperature && `τ = ${temperature}`,
    shortlist && `shortlist ${shortlist.join()}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** The prior with C = 0 has a multiple of the identity as its optimum. */
export function baselineEntrant(base: Settings, similarity: Settings['similarity']): Entrant {
  const settings: Settings = {
    ...base,
    similarity,
    regularizer: 'prior',
    C: 0,
    temperature: base.temperature ?? 1,
    solver: 'factored',
  };
  return new Entrant(`baseline (${similarity === 'cosine' ? 'cosine' : 'Euclidean'})`, settings, true);
}

/** Those who run in the race, baselines first, and those who run only if none of them beats the baselines. */
export interface Field {
  entrants: Entrant[];
  reserves: Entrant[];
  /** For a nonlinear search. */
  kernels: Entrant[];
}

/** The families with everything that the user stated laid over each. `unit` multiplies C. */
export function fieldFor(data: Rankable, size: Size, stated: ProblemOptions, measure: Measure, unit: number): Field {
  const base = makePlan(stated, data).settings;
  const mayBatch = base.solver === 'factored' && !stated.batchSize;
  const inBatches = mayBatch && size.isCostly && size.pairs > (data.hasJudgments ? MOST_JUDGED_PAIRS : 0);
  const { batchSize, steps } = size.isHurried
    ? HURRIED
    : { batchSize: BATCH_SIZE, steps: size.isWide ? WIDE_STEPS : undefined };
  const epochs = steps && Math.ceil((steps * batchSize) / size.queries);
  const known = new Set<string>();
  let refusal: unknown;

  function entrantOf(family: ProblemOptions): Entrant[] {
    const shortlist = size.pairs > MOST_SHORTLISTED_PAIRS ? undefined : family.shortlist;
    let options: ProblemOptions = { ...family, shortlist, ...stated };
    if (inBatches && !options.shortlist) options = { batchSize, epochs, ...options };
    // A temperature belongs to the prior or the cosine, and goes with them when other settings are stated.
    if (options.regularizer !== 'prior' && options.similarity !== 'cosine' && base.temperature === null)
      options.temperature = undefined;
    try {
      const plan = makePlan(options, data);
      checkLimits(data, plan);
      const { settings } = plan;
      if (stated.C === undefined && settings.temperature === null) settings.C *= unit;
      const key = JSON.stringify(settings);
      if (known.has(key)) return [];
      known.add(key);
      return [new Entrant(nameOf(settings), settings)];
    } catch (error) {
      // A family that clashes with the stated settings is left out.
      if (!isInputError(error)) throw error;
      refusal ??= error;
      return [];
    }
  }

  let candidates = familiesFor(data, size, base, measure).flatMap(entrantOf);
  // The few families of a costly problem may all clash with what was stated.
  if (candidates.length === 0)
    candidates = familiesFor(data, { ...size, isCostly: false }, base, measure).flatMap(entrantOf);
  if (candidates.length === 0) throw refusal;
  const similarities = new Set([base.similarity, ...candidates.map(({ settings }) => settings.similarity)]);
  if (size.isCostly && size.isNormalized && base.scale === 'none' && similarities.has('cosine'))
    similarities.delete('distance');
  const batches = inBatches ? { batchSize, epochs: 1 } : {};
  const baselines = [...similarities].map((similarity) => baselineEntrant({ ...base, ...batches }, similarity));
  return {
    entrants: [...baselines, ...candidates],
    reserves: reserveFamilies(data, size, base).flatMap(entrantOf),
    kernels: base.kernels.length > 0 ? [] : kernelFamilies(size).flatMap(entrantOf),
  };
}
