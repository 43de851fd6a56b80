import { describeValue, InputError, quote } from './input-error.js';

/** `min` and `max` are allowed values; `above` and `below` are not. */
export interface Range {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
}

function checkRange(name: string, value: unknown, noun: string, isKind: boolean, range: Range): number {
  const { min = -Infinity, max = Infinity, above = -Infinity, below = Infinity } = range;
  if (typeof value === 'number' && isKind && value >= min && value <= max && value > above && value < below) {
    return value;
  }
  const limits = [
    min > -Infinity && `of at least ${min}`,
    above > -Infinity && `above ${above}`,
    max < Infinity && `at most ${max}`,
    below < Infinity && `below ${below}`,
  ].filter(Boolean);
  const expected = `${noun} ${limits.join(' and ')}`.trim();
  throw new InputError(`${name} must be ${expected}, but it is ${describeValue(value)}.`);
}

export function checkNumber(name: string, value: unknown, range: Range = {}): number {
  return checkRange(name, value, 'a finite number', Number.isFinite(value), range);
}

export function checkInteger(name: string, value: unknown, range: Range = {}): number {
  return checkRange(name, value, 'a whole number', Number.isSafeInteger(value), range);
}

export function checkBoolean(name: string, value: unknown): boolean {
  if (typeof value === 'boolean') return value;
  throw new InputError(`${name} must be true or false, but it is ${describeValue(value)}.`);
}

export function checkChoice<const T extends string>(name: string, value: unknown, choices: readonly T[]): T {
  if (choices.includes(value as T)) return value as T;
  throw new InputError(`${name} must be one of ${choices.join(', ')}, but it is ${describeValue(value)}.`);
}

/** Refuses a misspelt option, which would otherwise be ignored in silence. */
export function checkOptionNames(owner: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null || Array.isArray(options)) {
    throw new InputError(`${owner} takes its options as an object, but got ${describeValue(options)}.`);
  }
  for (const name of Object.keys(options)) {
    if (known.includes(name)) continue;
    const near = known.find((candidate) => candidate.toLowerCase() === name.toLowerCase());
    const cure = near ? `Did you mean ${near}?` : `It takes ${known.join(', ')}.`;
    throw new InputError(`${owner} has no option ${quote(name)}. ${cure}`);
  }
}
