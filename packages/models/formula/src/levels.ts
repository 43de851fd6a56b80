import { describeValue, InputError, type SavedFields } from '@mlrank/validate';
import { isLabel, isList, type Label } from './table.js';

/** A level as it appears in the name of a column. */
export function levelName(level: Label): string {
  return typeof level === 'boolean' ? String(level).toUpperCase() : String(level);
}

/** The number or boolean that a reader of files could take a text for. */
function typedValue(label: Label): Label {
  if (typeof label !== 'string') return label;
  if (/^(true|false)$/i.test(label)) return label.toLowerCase() === 'true';
  return label.trim() !== '' && Number.isFinite(Number(label)) ? Number(label) : label;
}

/**
 * Finds a label's index among `levels`, or −1. A column of "0", "1" and "2+" is text in one file and may be
 * numbers in the next, so text also matches the one number or boolean that it spells; and the
 * one level that differs only in how its accents are encoded.
 */
export function levelFinder(levels: readonly Label[]): (label: Label) => number {
  const known = new Map(levels.map((level, index) => [level, index]));
  return (label) => {
    const index = known.get(label);
    if (index !== undefined) return index;
    const alike = levels.filter((level) =>
      typeof level === typeof label
        ? String(level).normalize() === String(label).normalize()
        : typedValue(level) === typedValue(label),
    );
    const found = alike.length === 1 ? levels.indexOf(alike[0]) : -1;
    known.set(label, found);
    return found;
  };
}

/** The distinct labels in order: numbers by size, text by code unit, and booleans always as false, true. */
export function sortedLevels(name: string, labels: readonly Label[]): Label[] {
  const levels = [...new Set(labels)];
  const odd = levels.find((level) => typeof level !== typeof levels[0]);
  if (odd !== undefined) {
    throw new InputError(
      `${name} mixes kinds of value, such as ${describeValue(levels[0])} and ${describeValue(odd)}. ` +
        'Use one kind, and null for a missing value.',
    );
  }
  return typeof levels[0] === 'boolean' ? [false, true] : levels.sort((a, b) => (a < b ? -1 : 1));
}

function areLevels(levels: unknown): levels is Label[] {
  return Array.isArray(levels) && levels.length > 0 && levels.every(isLabel) && new Set(levels).size === levels.length;
}

export function checkLevels(name: string, given: unknown): Label[] {
  const levels = isList(given) ? Array.from(given) : given;
  if (areLevels(levels)) return levels;
  throw new InputError(`${name} must list each level once, as text, a number or a boolean.`);
}

export function savedLevels(fields: SavedFields): Label[] {
  const { levels } = fields.raw;
  return areLevels(levels) ? [...levels] : fields.refuse('levels', 'a list of distinct labels');
}
