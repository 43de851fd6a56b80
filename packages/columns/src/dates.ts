export const DATE_ORDERS = ['ymd', 'dmy', 'mdy'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];

/** The length of each cycle, in days. */
export const CYCLES = { year: 365.2425, week: 7, day: 1 } as const;
export type Cycle = keyof typeof CYCLES;

const DATE =
  /^(\d{1,4})([-/.])(\d{1,2})\2(\d{1,4})(?:[T ](\d{1,2}):(\d\d)(?::(\d\d(?:\.\d+)?))? ?(?:Z|UTC|[-+]\d\d(?::?\d\d)?)?)?$/;
const DAY = 86_400_000;
const MONTHS = 'january february march april may june july august september october november december'.split(' ');
const DAY_FIRST = /^(?<day>\d\d?)[- ](?<month>[a-z]{3,9})\.?[- ,]+(?<year>\d{4})/i;
const MONTH_FIRST = /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?),? (?<year>\d{4})/i;

/** "5 Jan 2021" and "January 5, 2021" as 2021-1-5, with any time that follows. */
function withMonthNumber(text: string): string {
  const match = DAY_FIRST.exec(text) ?? MONTH_FIRST.exec(text);
  if (!match?.groups) return text;
  const { day, month, year } = match.groups;
  const number = MONTHS.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  return `${year}-${number}-${day}${text.slice(match[0].length)}`;
}

/** Days since 1970, by the clock as it is written: a zone is ignored. NaN if it is no date. Any order reads ISO's. */
export function daysOf(text: string, order: DateOrder): number {
  const [, first, , second, third, hours = 0, minutes = 0, seconds = 0] = DATE.exec(withMonthNumber(text)) ?? [];
  const isYearFirst = first?.length === 4;
  if (!isYearFirst && (order === 'ymd' || third?.length !== 4)) return Number.NaN;
  const parts = isYearFirst
    ? [first, second, third]
    : order === 'dmy'
      ? [third, second, first]
      : [third, first, second];
  const [year, month, day] = parts.map(Number);
  const midnight = new Date(Date.UTC(year, month - 1, day));
  if (midnight.getUTCMonth() !== month - 1 || midnight.getUTCDate() !== day) return Number.NaN;
  return midnight.getTime() / DAY + (Number(hours) + (Number(minutes) + Number(seconds) / 60) / 60) / 24;
}

/** The cycles that the dates, in order, go through at least twice and at more than one phase. */
export function cyclesOf(days: Float64Array): Cycle[] {
  const span = days[days.length - 1] - days[0];
  const varies = (phaseOf: (day: number) => number): boolean =>
    days.some((day) => Math.abs(phaseOf(day) - phaseOf(days[0])) > 1e-6);
  const phases: Record<Cycle, (day: number) => number> = {
    year: (day) => new Date(day * DAY).getUTCMonth(),
    week: (day) => new Date(day * DAY).getUTCDay(),
    day: (day) => day - Math.floor(day),
  };
  return (Object.keys(CYCLES) as Cycle[]).filter((cycle) => span >= 2 * CYCLES[cycle] && varies(phases[cycle]));
}
