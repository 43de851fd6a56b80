import { InputError, quote } from '@mlrank/validate';
import { isText } from './cells.js';
import { type Input, streamed } from './input.js';
import { type Annotations, annotationReader, firstRepeat } from './labels.js';
import { aboutFile, counted } from './messages.js';
import { openRecords } from './open.js';
import type { LabelOptions, OpenOptions } from './options.js';
import { profileRecords, rescan } from './profile.js';
import { findRoles, noLabelError } from './roles.js';

/** The rows that need labels. */
export interface LabelledRows {
  readonly count: number;
  readonly ids?: readonly string[];
  readonly idColumn?: string;
  readonly hasRowNames: boolean;
}

/** The labels of the given rows; −1 stands for a row without one. */
export function pickAnnotations(source: Annotations, rows: readonly number[]): Annotations {
  const result = { ...source };
  const { labels, ids, texts, groups } = source;
  if (labels) result.labels = rows.map((i) => labels[i] ?? (Array.isArray(labels[0]) ? [] : null));
  if (ids) result.ids = rows.map((i) => ids[i]);
  if (groups) result.groups = rows.map((i) => groups[i]);
  if (texts) result.texts = rows.map((i) => texts[i]);
  return result;
}

function joinById(found: Annotations, ownIds: readonly string[], ids: readonly string[]): Annotations {
  const repeated = firstRepeat(ownIds);
  if (repeated !== undefined) {
    throw new InputError(
      `It has the id ${quote(repeated)} twice. Give each id one row, with --label-separator for several labels.`,
    );
  }
  const rowOf = new Map(ownIds.map((id, row) => [id, row]));
  if (!ids.some((id) => rowOf.has(id))) {
    throw new InputError(
      `None of its ids, such as ${quote(ownIds[0])}, is in the data, which has ids such as ${quote(ids[0])}. Use the same ids in both.`,
    );
  }
  return pickAnnotations(
    found,
    ids.map((id) => rowOf.get(id) ?? -1),
  );
}

function joinInOrder(found: Annotations, count: number, mayHaveHeader: boolean, warnings: string[]): Annotations {
  const entries = found.labels ?? found.relevant ?? [];
  if (entries.length === count) return found;
  const first = String(entries[0]);
  if (mayHaveHeader && entries.length === count + 1 && isText(first) && entries.map(String).lastIndexOf(first) === 0) {
    warnings.push(`Took its first line, ${quote(first)}, as a header.`);
    return pickAnnotations(
      found,
      Array.from({ length: count }, (_, i) => i + 1),
    );
  }
  throw new InputError(
    `It has ${counted(entries.length, 'label')}, but the data has ${counted(count, 'row')}. ` +
      'Give one label for each row (NA where there is none), or an id column in both files.',
  );
}

export function readLabelsFile(
  input: Input,
  rows: LabelledRows,
  options: LabelOptions,
): Promise<Annotations & { warnings: string[] }> {
  const file = streamed(input);
  const { label, labelSeparator, encoding } = options;
  const own: OpenOptions = { label, labelSeparator, encoding, labelCount: rows.count, defaultId: rows.idColumn };
  return aboutFile(file.name, async (warnings) => {
    const records = await openRecords(file, own, warnings);
    const profile = await profileRecords(records);
    const roles = findRoles(records, profile, own);
    // Of two columns, one is the label and the other, whatever its name, the id.
    if (rows.ids && roles.id === undefined && roles.rest.length === (roles.label === undefined ? 2 : 1)) {
      roles.id = roles.rest.shift();
    }
    if (!records.relevance) {
      roles.label ??= roles.rest.length === 1 ? roles.rest[0] : undefined;
      if (roles.label === undefined) throw noLabelError(records);
    }
    const hasLists = profile.columns[roles.label ?? -1]?.listLength !== undefined;
    const { visit, result } = annotationReader(records, roles, hasLists, labelSeparator);
    await rescan(records, profile, visit);
    const mayHaveHeader = records.delimiter !== undefined && result.labelColumn === undefined;
    // Row names such as 0, 1, 2 say nothing about the ids in a column of the other file.
    const hasRowNames = records.fields[roles.id ?? -1]?.role === 'index';
    const isJoined = result.ids && rows.ids && hasRowNames === rows.hasRowNames;
    const { ids, idColumn, ...labels } =
      isJoined && !result.relevant
        ? joinById(result, result.ids as string[], rows.ids as string[])
        : joinInOrder(result, rows.count, mayHaveHeader, warnings);
    // Rows that have no ids of their own take those that come with their labels.
    return (rows.ids && !rows.hasRowNames) || idColumn === undefined ? labels : { ...labels, ids, idColumn };
  });
}
