import { InvalidArgumentError, Option } from 'commander';
import { list } from '../flags.js';

// These read the form of a flag's value. The libraries check its range.

export function number(text: string): number {
  if (text.trim() !== '' && Number.isFinite(Number(text))) return Number(text);
  throw new InvalidArgumentError('Give a number, such as 10, 0.5 or 1e-3.');
}

export const numbers = (text: string): number[] => list(text).map(number);

/** A flag that takes a list may also be given several times. */
export const gathered =
  <T>(parse: (text: string) => T[]) =>
  (text: string, earlier: readonly T[] = []): T[] => [...earlier, ...parse(text)];

export const repeated = (text: string, earlier: readonly string[] = []): string[] => [...earlier, text];

/** A flag that takes one of a few words, in any case. */
export function choice(flags: string, description: string, choices: readonly string[]): Option {
  const option = new Option(flags, description).choices(choices);
  return option.argParser((text) => {
    const found = choices.find((word) => word.toLowerCase() === text.toLowerCase());
    if (found !== undefined) return found;
    throw new InvalidArgumentError(`Choose from ${choices.join(', ')}.`);
  });
}

export const formatOption = (formats: readonly string[]): Option =>
  choice('--format <format>', 'default: from the name after -o, else csv', formats);

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  mlrank ${line}`).join('\n')}`;
}
