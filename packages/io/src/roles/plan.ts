// All that must be decided before a table's values can be gathered.

import type { BatchReader } from '../batches/batch.js';
import { type DecimalMark, NESTED } from '../batches/cells.js';
import { describeColumn } from '../batches/fields.js';
import type { OpenOptions } from '../options.js';
import { decimalMarks } from './decimal-marks.js';
import { findFeatures } from './features.js';
import { filledCells, type Profile } from './profile.js';
import { findRoles, isNumberList, noLabelError, type Roles } from './roles.js';

/** The columns that say something about a row besides its features. */
export interface Annotated extends Pick<Roles, 'label' | 'id' | 'group' | 'query' | 'text' | 'isLabelGuessed'> {
  readonly hasLabelLists: boolean;
}

export interface FeatureColumn {
  readonly index: number;
  /** For each of its values, its place among the features, or −1. */
  readonly targets: readonly number[];
  readonly isList: boolean;
  /** A column of text has none. */
  readonly mark?: DecimalMark;
}

/** Plain data, so that two plans can be compared. */
export interface Plan {
  readonly annotated: Annotated;
  readonly columns: readonly FeatureColumn[];
  readonly count: number;
  readonly names?: string[];
  readonly isDouble: boolean;
  /** The columns that ride along. */
  readonly metadata: readonly number[];
}

/** With `labelsFile`, `label` names a column of that file; and so does `id` with `idsFile`. */
export function dataFileOptions<T extends OpenOptions>(options: T): T {
  return { ...options, ...(options.labelsFile && { label: undefined }), ...(options.idsFile && { id: undefined }) };
}

export function annotatedOf({ label, id, group, query, text, isLabelGuessed }: Roles, { columns }: Profile): Annotated {
  return {
    label,
    id,
    group,
    query,
    text,
    isLabelGuessed,
    hasLabelLists: columns[label ?? -1]?.listLength !== undefined,
  };
}

export function checkHasLabels(
  reader: BatchReader,
  { label }: Roles,
  { labels = 'required', labelsFile }: OpenOptions,
): void {
  if (labels === 'required' && !labelsFile && label === undefined && !reader.relevance) throw noLabelError(reader);
}

export function planOf(reader: BatchReader, profile: Profile, options: OpenOptions, warnings: string[]): Plan {
  const { fields } = reader;
  const roles = findRoles(reader, profile, dataFileOptions(options));
  if (roles.isIdGuessed) {
    const column = describeColumn(fields, roles.id as number);
    warnings.push(`Took ${column} as the ids. Confirm that with --id, or rename the column if it is a feature.`);
  }
  const { columns, targets, count, names, texts, beside } = findFeatures(reader, profile, roles, options, warnings);
  const numeric = columns.filter((j) => !texts.has(j));
  const markOf = new Map(decimalMarks(reader, profile, numeric, options.decimal).map((mark, k) => [numeric[k], mark]));
  checkHasLabels(reader, roles, options);
  let next = 0;
  function featureColumn(index: number): FeatureColumn {
    const isList = isNumberList(profile.columns[index]);
    const start = next;
    next += isList ? (profile.columns[index].listLength as number) : 1;
    return { index, targets: targets.slice(start, next), isList, mark: markOf.get(index) };
  }
  const others = [...beside, ...[...fields.keys()].filter((j) => fields[j].role === 'metadata')];
  const ridesAlong = (j: number): boolean =>
    j !== roles.group && filledCells(profile.columns[j]) > 0 && profile.columns[j].text?.text !== NESTED;
  return {
    annotated: annotatedOf({ ...roles, query: options.queryIds ? roles.query : undefined }, profile),
    columns: columns.map(featureColumn),
    count,
    names,
    isDouble: columns.some((j) => profile.columns[j].isDouble),
    metadata: options.metadata ? others.filter(ridesAlong) : [],
  };
}
