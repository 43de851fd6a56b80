import { InputError, quote } from '@mlrank/validate';
import { type Cell, checkExact, isBlank, isList, isMissing, textKeeper } from './cells.js';
import { counted, listed } from './messages.js';
import type { LabelOptions } from './options.js';
import { describeCell, nameKey, type Records, type RelevanceLists, type RowVisitor } from './records.js';
import type { Roles } from './roles.js';

/** What a file says about its rows besides their features: labels, or the lists of a MATLAB cell array. */
export interface Annotations extends Partial<RelevanceLists> {
  /** Text for each row, or null where it has none. From lists or `labelSeparator`, every row has a list. */
  labels?: (string | string[] | null)[];
  ids?: string[];
  /** The text of each row, if it was asked for and the file has a column of it. */
  texts?: string[];
  groups?: string[];
  /** Absent for a column that has no name. */
  labelColumn?: string;
  idColumn?: string;
  groupColumn?: string;
}

/** Gathers the label, id and text of each row that it visits. */
export function annotationReader(
  records: Records,
  { label, id, group, text }: Pick<Roles, 'label' | 'id' | 'group'> & { text?: number },
  hasLists: boolean,
  separator: string | undefined,
): { visit: RowVisitor; result: Annotations } {
  const keep = textKeeper();
  const result: Annotations = { ...records.relevance };
  if (label !== undefined) {
    result.labels = [];
    if (records.fields[label].name) result.labelColumn = records.fields[label].name;
  }
  if (id !== undefined) {
    result.ids = [];
    if (records.fields[id].name) result.idColumn = records.fields[id].name;
  }
  if (text !== undefined) result.texts = [];
  if (group !== undefined) {
    result.groups = [];
    if (records.fields[group].name) result.groupColumn = records.fields[group].name;
  }
  function textOf(cell: Cell, position: number, index: number): string {
    checkExact(cell, () => describeCell(records, position, index));
    return keep(cell);
  }
  const visit: RowVisitor = (cells, position) => {
    if (id !== undefined) {
      if (isBlank(cells[id])) {
        throw new InputError(
          `The id at ${describeCell(records, position, id)} is empty. Fill it in, or --ignore the column.`,
        );
      }
      result.ids?.push(textOf(cells[id], position, id).trim());
    }
    if (text !== undefined) result.texts?.push(keep(cells[text]).trim());
    if (group !== undefined) {
      if (isBlank(cells[group]))
        throw new InputError(
          `The group at ${describeCell(records, position, group)} is empty. Give a row that is alone a group of its own.`,
        );
      result.groups?.push(textOf(cells[group], position, group).trim());
    }
    if (label === undefined) return;
    const cell = cells[label];
    if (!hasLists && !separator) {
      result.labels?.push(isMissing(cell) ? null : textOf(cell, position, label));
      return;
    }
    const items = isList(cell) ? cell : separator && typeof cell === 'string' ? cell.split(separator) : [cell];
    result.labels?.push(items.filter((item) => !isMissing(item)).map((item) => textOf(item, position, label).trim()));
  };
  return { visit, result };
}

function warnOfLookalikes(labels: Iterable<string | null>, warnings: string[]): void {
  const firstSpelling = new Map<string, string>();
  const merged: string[] = [];
  const apart: string[] = [];
  for (const label of new Set(labels)) {
    if (label === null) continue;
    const key = nameKey(label).replace(/^\+?(-?\d+)(?:\.0+)?$/, '$1');
    const first = firstSpelling.get(key);
    if (first === undefined) firstSpelling.set(key, label);
    else (tidy(first) === tidy(label) ? merged : apart).push(`${quote(first)} and ${quote(label)}`);
  }
  if (merged.length > 0) {
    warnings.push(`Labels that differ only in outer spaces or Unicode form count as one: ${listed(merged, 3)}.`);
  }
  if (apart.length > 0) {
    warnings.push(
      `These labels look alike but count as different: ${listed(apart, 3)}. If they are one, spell them alike.`,
    );
  }
}

const tidy = (label: string): string => label.trim().normalize('NFC');

/** Trims the labels, and reports rows without one, labels that look alike and repeated ids. */
export function reviewAnnotations(
  annotations: Annotations,
  need: LabelOptions['labels'],
  warnings: string[],
): Annotations {
  const { labels = [], ids } = annotations;
  const result = { ...annotations };
  warnOfLookalikes(labels.flat(), warnings);
  result.labels &&= labels.map((entry) =>
    Array.isArray(entry) ? [...new Set(entry.map(tidy))] : entry && tidy(entry),
  );
  const unlabelled = labels.filter((entry) => !entry?.length).length;
  if ((need ?? 'required') === 'required' && unlabelled > 0 && unlabelled === labels.length) {
    throw new InputError('None of its rows has a label. Choose another column with --label, or give --labels FILE.');
  }
  if (unlabelled > 0) {
    const first = labels.findIndex((entry) => !entry?.length) + 1;
    warnings.push(
      `No label in ${unlabelled} of ${counted(labels.length, 'row')}; the first is row ${first} of the data.`,
    );
  }
  const repeated = ids && !annotations.groups ? firstRepeat(ids) : undefined;
  if (repeated !== undefined) warnings.push(`More than one row has the id ${quote(repeated)}.`);
  return result;
}

export function firstRepeat(values: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return values.find((value) => seen.size === seen.add(value).size);
}
