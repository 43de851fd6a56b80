// The columns that the output takes over from the input: ids, labels and whatever rides along.

import type { Dataset } from '@mlrank/io';
import { type Cell, typeOfCells, typeOfSpellings, type ValueField } from '@mlrank/io/internal';

type Given = Pick<Dataset, 'ids' | 'writtenIds' | 'hasNumericIds' | 'labels' | 'metadata'> & {
  numbers: number[];
  isNumbered?: boolean;
};

export interface GivenColumn {
  field: ValueField;
  values: readonly Cell[];
}

/** Ids are numbers only where the file had numbers, or had none: then each row's number stands in. */
export function idColumn({ ids, writtenIds, numbers, hasNumericIds, isNumbered }: Given, name: string): GivenColumn {
  const values = writtenIds ?? ids ?? numbers.map(String);
  const { type } = !ids || isNumbered || hasNumericIds ? typeOfSpellings(values) : { type: 'text' as const };
  return { field: { name, type }, values };
}

export function labelColumns({ labels }: Given, name: string, separator?: string): GivenColumn[] {
  if (!labels) return [];
  return [
    { field: { name, role: 'label', ...typeOfSpellings(labels), ...(separator && { separator }) }, values: labels },
  ];
}

export const metadataColumns = ({ metadata = [] }: Given): GivenColumn[] =>
  metadata.map(({ name, path, values }) => ({ field: { name, path, ...typeOfCells(values) }, values }));

/** The columns that come before a vector: the ids and the labels, where the rows have them. */
export function leadingColumns(rows: Given, names: { id: string; label: string }, separator?: string): GivenColumn[] {
  const id = idColumn(rows, names.id);
  return [
    ...(rows.ids ? [{ ...id, field: { ...id.field, role: 'id' as const } }] : []),
    ...labelColumns(rows, names.label, separator),
  ];
}
