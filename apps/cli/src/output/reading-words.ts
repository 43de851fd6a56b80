import type { DataFlags } from '../flags.js';
import { shellWord } from '../shell-word.js';

// The flags that say how to read a file, which the next commands need too.
const READING = [
  'id',
  'ids',
  'ignore',
  'delimiter',
  'decimal',
  'encoding',
  'sheet',
  'variable',
  'records',
  'keys',
  'missing',
] as const;

export function readingWords(flags: DataFlags): string[] {
  const words = READING.flatMap((name) =>
    flags[name] === undefined ? [] : [`--${name}`, shellWord(String(flags[name]))],
  );
  if (flags.vector !== undefined)
    words.push(...(flags.vector ? ['--vector', shellWord(flags.vector)] : ['--no-vector']));
  if (flags.quotes === false) words.push('--no-quotes');
  return flags.header === undefined ? words : [...words, flags.header ? '--header' : '--no-header'];
}
