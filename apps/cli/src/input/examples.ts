import { isAdapter } from '@mlrank/adapter/internal';
import { type Dataset, type DatasetOptions, type FormatOptions, readDataset, readKernels } from '@mlrank/io';
import { fromPath } from '@mlrank/io/node';
import { InputError } from '@mlrank/validate';
import { type DataFlags, stated } from '../flags.js';
import type { Terminal } from '../terminal.js';
import type { Ranker } from './model-file.js';

type Matrix = Dataset['rows'];

/** The rows of one file, with whatever it says about them. */
export interface Examples extends Omit<Dataset, 'rows' | 'means' | 'droppedRows' | 'warnings'> {
  /** The file's name, for messages. */
  name: string;
  /** One matrix of features, or one for each precomputed kernel. */
  matrices: Matrix[];
  precomputed: boolean;
  means?: number[];
  /** Each row's number in the file, from 1. It stands in for a missing id. */
  numbers: number[];
  /** Whether the ids are only those numbers. */
  isNumbered?: boolean;
}

/** What a file must match. Without `features` or `trainingRows`, it is read as training data. */
export interface Layout extends Pick<DatasetOptions, 'features' | 'means' | 'defaultLabel' | 'defaultId' | 'texts'> {
  precomputed?: boolean;
  trainingRows?: number;
}

export function formatOptions(flags: FormatOptions): FormatOptions {
  return stated(flags, 'delimiter', 'decimal', 'encoding', 'header', 'sheet', 'variable');
}

export function layoutOfModel(model: Ranker): Layout {
  if (isAdapter(model)) return { features: model.featureNames ?? model.inputs, defaultId: model.idColumn ?? undefined };
  const { settings, featureNames, featureMeans, labelColumn, idColumn } = model;
  if (settings.kernels[0]?.type === 'precomputed') {
    return { precomputed: true, trainingRows: featureMeans.length / settings.kernels.length };
  }
  return {
    features: featureNames ?? featureMeans.length,
    means: featureMeans,
    defaultLabel: labelColumn ?? undefined,
    defaultId: idColumn ?? undefined,
  };
}

export function layoutOfCorpus({
  matrices,
  precomputed,
  featureNames,
  means,
  labelColumn,
  idColumn,
}: Examples): Layout {
  const { columns } = matrices[0];
  if (precomputed) return { precomputed, trainingRows: columns };
  return { features: featureNames ?? columns, means, defaultLabel: labelColumn, defaultId: idColumn };
}

function rowNumbers(count: number, droppedRows: readonly number[] = []): number[] {
  const dropped = new Set(droppedRows);
  const numbers: number[] = [];
  for (let row = 0; numbers.length < count; row++) if (!dropped.has(row)) numbers.push(row + 1);
  return numbers;
}

export async function readExamples(
  path: string,
  flags: DataFlags,
  { precomputed = false, trainingRows, ...layout }: Layout & Pick<DatasetOptions, 'labels'>,
  terminal: Terminal,
): Promise<Examples> {
  const file = fromPath(path);
  const options = {
    ...formatOptions(flags),
    ...stated(flags, 'label', 'id', 'ignore', 'labelSeparator'),
    labelsFile: flags.labels === undefined ? undefined : fromPath(flags.labels),
  };
  if (precomputed) {
    if (flags.missing && flags.missing !== 'error') {
      throw new InputError('A precomputed kernel must be complete. Leave out --missing.');
    }
    const { kernels, warnings, ...rest } = await readKernels(file, { ...options, labels: layout.labels, trainingRows });
    terminal.warn(warnings);
    return { ...rest, name: file.name, matrices: kernels, precomputed, numbers: rowNumbers(kernels[0].rows) };
  }
  const { rows, droppedRows, warnings, ...rest } = await readDataset(file, {
    ...options,
    ...layout,
    missing: flags.missing,
  });
  if (rest.hasQueryIds && layout.labels === 'required' && flags.labels === undefined) {
    throw new InputError(
      `${file.name}: Its lines have a qid, so each describes a query and an item together, and its label is a grade. ` +
        'A metric needs a vector for each item and one for each query: give a corpus, --queries DATA and judgments ' +
        'in --qrels FILE. If the labels are classes, remove the qid fields.',
    );
  }
  terminal.warn(warnings);
  return { ...rest, name: file.name, matrices: [rows], precomputed, numbers: rowNumbers(rows.rows, droppedRows) };
}

export const idAt = ({ ids, numbers }: Examples, row: number): string => ids?.[row] ?? String(numbers[row]);

/** A row's label, or its several labels in one cell. */
export function labelAt({ labels }: Examples, row: number, separator = ';'): string | null {
  const label = labels?.[row] ?? null;
  return Array.isArray(label) ? label.join(separator) : label;
}

/** The numbers in the form that the library takes, for the rows from `start` up to `end`. They are not copied. */
export function valuesOf(
  { matrices, precomputed, numbers }: Examples,
  start = 0,
  end = numbers.length,
): { rows: Matrix } | { kernels: Matrix[] } {
  const parts = matrices.map(({ columns, data }) => ({
    rows: end - start,
    columns,
    data: data.subarray(start * columns, end * columns),
  }));
  return precomputed ? { kernels: parts } : { rows: parts[0] };
}

/** Asks about `height` rows at a time, and yields each answer with its row. */
export function* answersBySlice<T>(
  examples: Examples,
  height: number,
  ask: (slice: ReturnType<typeof valuesOf> & { ids?: string[] }) => T[],
): Generator<[row: number, answer: T]> {
  const count = examples.numbers.length;
  for (let start = 0; start < count; start += height) {
    const end = Math.min(count, start + height);
    const answers = ask({ ...valuesOf(examples, start, end), ids: examples.ids?.slice(start, end) });
    for (const [offset, answer] of answers.entries()) yield [start + offset, answer];
  }
}

/** Keeps some rows. They are moved within the matrices, so the examples that were given must not be used again. */
export function keepRows(examples: Examples, isKept: (row: number) => boolean): Examples {
  const kept = [...examples.numbers.keys()].filter(isKept);
  const pick = <T>(values: T[]): T[] => kept.map((row) => values[row]);
  const matrices = examples.matrices.map(({ columns, data }) => {
    for (const [place, row] of kept.entries()) data.copyWithin(place * columns, row * columns, (row + 1) * columns);
    return { rows: kept.length, columns, data: data.subarray(0, kept.length * columns) };
  });
  const { numbers, ids, texts, labels, relevant, irrelevant } = examples;
  return {
    ...examples,
    matrices,
    numbers: pick(numbers),
    ids: ids && pick(ids),
    texts: texts && pick(texts),
    labels: labels && pick(labels),
    relevant: relevant && pick(relevant),
    irrelevant: irrelevant && pick(irrelevant),
  };
}

/** A row without a label may belong to any class, so it can be neither relevant nor irrelevant. */
export function withoutUnlabelled(examples: Examples, terminal: Terminal): Examples {
  const { labels, name } = examples;
  if (!labels?.includes(null)) return examples;
  terminal.warn([`${name}: Rows without a label are left out.`]);
  return keepRows(examples, (row) => labels[row] !== null);
}
