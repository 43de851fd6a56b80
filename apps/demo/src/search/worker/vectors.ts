import { InputError } from '@mlrank/core';
import { type Input, readDataset } from '@mlrank/io';
import type { Vectors } from './search-set.js';

const READING = { labels: 'none', categories: false, missing: 'error', texts: true, metadata: true } as const;

/** Vectors, with any titles and texts beside them. A file without ids goes by its row numbers, from 1. */
export async function readVectors(input: Input): Promise<{ vectors: Vectors; hasIds: boolean; warnings: string[] }> {
  const { rows, ids, texts, featureNames, idColumn, notes, metadata, warnings } = await readDataset(
    input,
    READING,
  ).catch((error: Error) => {
    if (!(error instanceof InputError)) throw error;
    // The reader's cures are flags of the command, which this page lacks.
    throw new InputError(
      `${error.message}\nThis page takes an id and a vector for each row, and no flags. To make vectors from text, use mlrank embed.`,
    );
  });
  const titles = metadata
    ?.find(({ name }) => name.toLowerCase() === 'title')
    ?.values.map((title) => String(title ?? ''));
  const names = ids ?? Array.from({ length: rows.rows }, (_, row) => String(row + 1));
  return {
    vectors: { rows, ids: names, texts, titles, featureNames, idColumn, notes },
    hasIds: ids !== undefined,
    warnings,
  };
}
