import { InputError } from '@mlrank/validate';
import { findFeatures } from './feature-columns.js';
import { dropIncomplete, featureReader, fillMissing, wholeMatrix } from './features.js';
import { type Input, streamed } from './input.js';
import { type Annotations, annotationReader, firstRepeat, reviewAnnotations } from './labels.js';
import { pickAnnotations, readLabelsFile } from './labels-file.js';
import { type FeatureRows, summarizeColumns } from './matrix.js';
import { aboutFile, counted, listedNames } from './messages.js';
import { openRecords } from './open.js';
import { checkOptions, DATASET_CHECKS, type DatasetOptions, type LabelOptions, type OpenOptions } from './options.js';
import { type Profile, profileRecords, rescan } from './profile.js';
import { describeColumn, type Records, type RowVisitor } from './records.js';
import type { MetadataColumn } from './roles/metadata.js';
import { findRoles, findTextColumn, noLabelError, type Roles } from './roles.js';

export interface Dataset extends Annotations {
  rows: FeatureRows;
  /** Absent if the file names none. */
  featureNames?: string[];
  /** The means that were given, or else those of the values present. Keep them to fill later files. */
  means: number[];
  /** The rows that `missing: "drop"` left out, counted from 0. */
  droppedRows: number[];
  /** Set for SVMlight lines with a qid, whose labels are grades and not classes. */
  hasQueryIds?: boolean;
  /** The line of each row, if it was asked for. */
  lines?: number[];
  /** Whatever was left out, filled in or guessed, if anything was. A model keeps these sentences. */
  notes?: string[];
  /** The columns that stand beside a vector and have no role, if they were asked for. */
  metadata?: MetadataColumn[];
  /** Set if the file stores its ids as numbers. `ids` are text all the same. */
  hasNumericIds?: boolean;
  warnings: string[];
}

/** With `labelsFile`, `label` names a column of that file. */
export function dataFileOptions<T extends DatasetOptions>(options: T): T {
  return options.labelsFile ? { ...options, label: undefined } : options;
}

/** The one text column as ids, if its values all differ. */
function textAsIds({ labels = [], labelColumn }: Annotations): Annotations | undefined {
  const ids = labels.flatMap((label) => (typeof label === 'string' ? label.trim() : []));
  if (ids.length < labels.length || firstRepeat(ids) !== undefined) return undefined;
  return { ids, ...(labelColumn && { idColumn: labelColumn }) };
}

/** Scans for the labels and ids, and adds those of `labelsFile`. `alsoVisit` shares the scan. */
export async function annotate(
  records: Records,
  profile: Profile,
  roles: Roles,
  options: LabelOptions & Pick<DatasetOptions, 'texts'>,
  warnings: string[],
  alsoVisit?: RowVisitor,
): Promise<Annotations> {
  const { labels: need = 'required', labelsFile } = options;
  const usesOwnLabels = need !== 'none' && !labelsFile;
  if (usesOwnLabels && need === 'required' && roles.label === undefined && !records.relevance)
    throw noLabelError(records);
  const hasLists = profile.columns[roles.label ?? -1]?.listLength !== undefined;
  const text = options.texts ? findTextColumn(records, profile, roles) : undefined;
  const { visit, result } = annotationReader(
    records,
    { ...roles, text },
    hasLists,
    usesOwnLabels ? options.labelSeparator : undefined,
  );
  const visitBoth: RowVisitor = (cells, position) => {
    alsoVisit?.(cells, position);
    visit(cells, position);
  };
  const width = records.matrix?.columns ?? 0;
  const skipsMatrix =
    width > 0 && !alsoVisit && [roles.label, roles.id, roles.group, text].every((j) => j === undefined || j >= width);
  await rescan(records, profile, visitBoth, skipsMatrix);
  if (usesOwnLabels && need === 'required') return result;
  const { ids, idColumn, texts, groups, groupColumn } = result;
  const guessedIds = roles.isLabelGuessed && idColumn === undefined ? textAsIds(result) : undefined;
  const grouped = { ...(groups && { groups }), ...(groupColumn && { groupColumn }) };
  if (usesOwnLabels) return guessedIds ? { ...guessedIds, ...grouped } : result;
  const own = {
    ...(guessedIds ?? { ...(ids && { ids }), ...(idColumn && { idColumn }), ...(texts && { texts }) }),
    ...grouped,
  };
  if (roles.isLabelGuessed && !guessedIds && roles.label !== text) {
    warnings.push(`Left out the text in ${describeColumn(records.fields, roles.label as number)}.`);
  }
  if (!labelsFile || need === 'none') return own;
  const { warnings: more, ...found } = await readLabelsFile(
    labelsFile,
    {
      ...own,
      count: profile.rows,
      hasRowNames: own.idColumn === undefined && records.fields[roles.id ?? -1]?.role === 'index',
    },
    options,
  );
  warnings.push(...more);
  return { ...own, ...found };
}

export async function datasetOf(
  records: Records,
  options: OpenOptions,
  warnings: string[],
): Promise<Omit<Dataset, 'warnings'>> {
  const { missing } = options;
  const profile = await profileRecords(records);
  const roles = findRoles(records, profile, dataFileOptions(options));
  const earlier = warnings.length;
  if (roles.isIdGuessed) {
    const column = describeColumn(records.fields, roles.id as number);
    warnings.push(`Took ${column} as the ids. Confirm that with --id, or rename the column if it is a feature.`);
  }
  const features = findFeatures(records, profile, roles, options, warnings);
  if (options.means && options.means.length !== features.count) {
    throw new InputError(`It has ${counted(features.count, 'feature')}, but means has ${options.means.length} values.`);
  }
  const values: { result: FeatureRows; means?: number[]; visit?: RowVisitor; levelsOf?(): FeatureRows['levels'] } =
    wholeMatrix(records, profile, features, options) ?? featureReader(records, profile, features, options);
  let lines: number[] | undefined = options.lines && records.unit === 'line' ? [] : undefined;
  const visitAndCount: RowVisitor = (cells, position) => {
    values.visit?.(cells, position);
    lines?.push(position);
  };
  let annotations = await annotate(records, profile, roles, options, warnings, lines ? visitAndCount : values.visit);
  let rows = values.result;
  let droppedRows: number[] = [];
  if (missing === 'drop') {
    const { complete, kept, dropped } = dropIncomplete(rows);
    if (dropped.length > 0 && annotations.relevant) {
      throw new InputError(
        'Rows cannot be dropped, since relevance lists refer to them by number. Use --missing mean.',
      );
    }
    if (dropped.length > 0)
      warnings.push(`Dropped ${dropped.length} of ${counted(rows.rows, 'row')} for missing values.`);
    [rows, droppedRows, annotations] = [complete, dropped, pickAnnotations(annotations, kept)];
    lines &&= kept.map((row) => (lines as number[])[row]);
  }
  const levels = values.levelsOf?.();
  if (levels) rows = { ...rows, levels };
  const known = options.means ?? (droppedRows.length === 0 ? values.means : undefined);
  const means = known
    ? Array.from(known)
    : summarizeColumns(rows).means.map((mean, j) => (levels && (levels[j] || Number.isNaN(mean)) ? 0 : mean));
  if (missing === 'mean') fillMissing(rows, means, warnings);
  const isLabelGuessed = roles.isLabelGuessed && annotations.labels && !options.labelsFile;
  const ignored = options.features === undefined ? (options.ignore ?? []) : [];
  const notes = [
    ...(isLabelGuessed
      ? [
          `Took ${describeColumn(records.fields, roles.label as number)} as the label, since it is the one column of text.`,
        ]
      : []),
    ...(ignored.length > 0 ? [`Left out, as asked: ${listedNames(ignored.map(String))}.`] : []),
    ...warnings.slice(earlier).filter((warning) => /^(?:Took|Dropped|Filled|Left out) /.test(warning)),
  ];
  return {
    rows,
    ...(lines && { lines }),
    ...(notes.length > 0 && { notes }),
    ...(features.names && { featureNames: features.names }),
    ...reviewAnnotations(annotations, options.labels, warnings),
    means,
    droppedRows,
    ...(records.hasQueryIds && { hasQueryIds: true }),
  };
}

/** Reads features, labels and ids from a file in any of the formats. */
export async function readDataset(input: Input, options: DatasetOptions = {}): Promise<Dataset> {
  checkOptions('readDataset', options, DATASET_CHECKS);
  const file = streamed(input);
  return aboutFile(file.name, async (warnings) =>
    datasetOf(await openRecords(file, dataFileOptions(options), warnings), options, warnings),
  );
}
