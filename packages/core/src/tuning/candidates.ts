import { isInputError } from '@mlrank/validate';
import type { Rankable } from '../data.js';
import type { Measure, Settings } from '../model/settings.js';
import { checkLimits } from '../training/limits.js';
import type { ProblemOptions } from '../training/options.js';
import { makePlan } from '../training/plan.js';
import { Entrant } from './standings.js';

function families(measure: Measure, unit: number): ProblemOptions[] {
  const along = (family: ProblemOptions, Cs: number[]): ProblemOptions[] => Cs.map((C) => ({ ...family, C: C * unit }));
  return [...along({}, [3, 10, 100, 1000]), ...along({ shortlist: [10, 100] }, [10, 100, 1000])];
}

function nameOf({ C, regularizer, lambda, shortlist, temperature }: Settings): string {
  const parts = [
    regularizer,
    `C = ${C}`,
    lambda && `λ = ${lambda}`,
    temperature && `τ = ${temperature}`,
    shortlist && `shortlist ${shortlist.join()}`,
  ];
  return parts.filter(Boolean).join(', ');
}

/** The candidates, with everything that the user stated laid over each. */
export function candidatesFor(data: Rankable, stated: ProblemOptions, measure: Measure, unit: number): Entrant[] {
  const found = new Map<string, Entrant>();
  let refusal: unknown;
  for (const family of families(measure, unit)) {
    try {
      const plan = makePlan({ ...family, ...stated }, data);
      checkLimits(data, plan);
      found.set(JSON.stringify(plan.settings), new Entrant(nameOf(plan.settings), plan.settings));
    } catch (error) {
      // A family that clashes with the stated settings is left out.
      if (!isInputError(error)) throw error;
      refusal ??= error;
    }
  }
  if (found.size === 0) throw refusal;
  return [...found.values()];
}
